#!/bin/bash
# wine-node.sh lavapipe|nvk ARG...: runs Node for Windows under Debian 13's Wine 10, on a driver of lab.sh.
# It uses $DISPLAY, or else $WAYLAND_DISPLAY. Its output comes when it ends. WINE_NODE names another node.exe,
# WINE_PRELOAD a library for Wine's Linux side, and WINE_DPI the desktop's dots per inch.
set -euo pipefail
shopt -s inherit_errexit
here=$(dirname "$0")
root=$("$here/lab.sh" root wine)
drivers=$("$here/lab.sh" root forky)/usr/lib/x86_64-linux-gnu
programs=$root/usr/lib/wine template=$root/../prefix
export WINEDEBUG=${WINEDEBUG:--all} WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='

# Points Wine at the drivers' glibc, as lab.sh does a program, and makes the prefix that each run copies.
prepare() {
  local libraries=$root/usr/lib/x86_64-linux-gnu
  local zlib=$libraries/wine/x86_64-windows/zlib1.dll
  for program in "$programs"/wine{,server}64; do
    patchelf --force-rpath --set-rpath "$drivers:$libraries" "$program"
    patchelf --set-interpreter "$drivers/ld-linux-x86-64.so.2" "$program"
  done
  ln -sfn wineserver64 "$programs/wineserver"
  ln -sfn . "$root/usr/share/wine/wine"
  # The package's install script would do this. Without it user32.dll cannot load.
  cp "$root/usr/x86_64-w64-mingw32/lib/zlib1.dll" "$zlib"
  { printf 'Wine builtin DLL' && head -c 16 /dev/zero; } | dd of="$zlib" bs=1 seek=64 conv=notrunc status=none
  export WINEPREFIX=$template~
  rm -rf "$WINEPREFIX"
  env -u DISPLAY -u WAYLAND_DISPLAY "$programs/wine64" wineboot --init </dev/null &>"$template.log" || {
    cat "$template.log" >&2
    exit 1
  }
  "$programs/wineserver" --wait
  mv "$WINEPREFIX" "$template"
}
(flock 9 && if [[ ! -e $template ]]; then prepare 9>&-; fi) 9>"$template.lock"

# A prefix has one server and one desktop, so each run has its own.
work=$(mktemp -d "$root/../run-XXXXXX")
export WINEPREFIX=$work/prefix
finish() {
  "$programs/wineserver" --kill || true
  cat "$work/output"
  rm -rf "$work"
}
: >"$work/output"
trap finish EXIT
trap 'exit 143' TERM INT
cp -al "$template" "$WINEPREFIX"
cp --remove-destination "$template"/*.reg "$WINEPREFIX"
[[ -z ${WINE_DPI:-} ]] || printf '\n[Control Panel\\\\Desktop]\n"LogPixels"=dword:%08x\n' "$WINE_DPI" >>"$WINEPREFIX/user.reg"

mapfile -t settings < <("$here/lab.sh" env "$1")
preload=${WINE_PRELOAD:-}
[[ $1 != nvk ]] || preload+=" $drivers/libnouveau_noop_drm_shim.so"
[[ -n ${DISPLAY:-} ]] || unset DISPLAY
# node.exe cannot open its standard streams on a Unix pipe, so they go through a file.
env "${settings[@]}" LD_PRELOAD="$preload" "$programs/wine64" "${WINE_NODE:-$here/../node_modules/.windows-node/node.exe}" "${@:2}" </dev/null >>"$work/output" 2>&1 &
wait $!
