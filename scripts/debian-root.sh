#!/bin/bash
# debian-root.sh FOLDER SUITE[/ARCH] PACKAGE...: unpacks those packages of a Debian suite, and all that they
# need, into FOLDER/root, once for each list. The machine's own packages are left alone. DEBIAN_MIRROR overrides its mirror.
set -euo pipefail
shopt -s inherit_errexit
folder=$1 suite=${2%/*} arch=amd64
[[ $2 != */* ]] || arch=${2#*/}
[[ -e $folder/ready && $(<"$folder/ready") == "${*:2}" ]] && exit

fail() {
  echo "Debian $suite cannot be fetched: $*" >&2
  exit 1
}

[[ $(uname -m) == x86_64 ]] || fail "it is used only on x86-64"
command -v apt-get >/dev/null || fail "that needs apt-get"
# shellcheck disable=SC2016 # apt expands this, not the shell
mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | sed -n 1p)}
[[ -n $mirror ]] || fail "no mirror is known. Run apt-get update, or set DEBIAN_MIRROR"

echo "Fetching ${*:3} from Debian $suite into $folder" >&2
rm -rf "$folder"
mkdir -p "$folder"/{lists/partial,cache/archives/partial,root}
: >"$folder/status"
echo "deb [arch=$arch signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$folder/sources.list"
apt=(apt-get -qq -o Dir::Etc::sourcelist="$folder/sources.list" -o Dir::Etc::sourceparts=- -o Dir::Cache="$folder/cache"
  -o Dir::State::lists="$folder/lists" -o Dir::State::status="$folder/status" -o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=3
  -o APT::Architecture="$arch" -o APT::Architectures="$arch")
"${apt[@]}" update >&2
"${apt[@]}" install -y --download-only --no-install-recommends "${@:3}" >&2
for archive in "$folder"/cache/archives/*.deb; do dpkg-deb -x "$archive" "$folder/root"; done
# Packages count on this link, and none of these makes it.
[[ -e $folder/root/lib ]] || ln -s usr/lib "$folder/root/lib"
# LLVM's own RUNPATH would hide these libraries from it.
find "$folder/root/usr/lib" -maxdepth 2 -type f -name 'libLLVM*.so*' -exec patchelf --remove-rpath {} \;
rm -r "$folder"/{cache,lists}
echo "${*:2}" >"$folder/ready"
