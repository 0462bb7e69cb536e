#!/bin/bash
# boot.sh FOLDER PROGRAM [ARG...]: runs a program as root on a real kernel under qemu, with this standard input and
# output. The guest sees this machine's files, and its changes to them stay in its memory. It has udev, two outputs of
# 640x480, a touch screen, a keyboard and no network. FOLDER gets qmp.sock, and the guest's console.
set -euo pipefail
here=$(dirname "$(readlink -f "$0")") work=$(readlink -f "$1")
root=$("$here/../../../scripts/lab.sh" root kernel)
libraries=$root/usr/lib/x86_64-linux-gnu
modules=("$root"/usr/lib/modules/*) release=${modules[0]##*/}
loader=("$libraries/ld-linux-x86-64.so.2" --library-path "$libraries")
[[ -e ${modules[0]}/modules.dep ]] || "${loader[@]}" --argv0 depmod "$root/usr/bin/kmod" -b "$root" "$release"

mkdir -p "$work"/initrd/{modules,lower,upper,new}
printf 'cd %q; PATH=%q; set -- %s\n' "$PWD" "$PATH" "$(printf '%q ' "${@:2}")" >"$work/initrd/command"
cd "$work/initrd"
# Each after those that it needs.
for name in 9pnet_virtio 9p overlay virtio-gpu evdev virtio_input; do
  grep "/$name\.ko[^/ ]*:" "${modules[0]}/modules.dep" | tr -d : | xargs -n 1 | tac
done | awk '!seen[$0]++ { print NR + 100, $0 }' | while read -r order file; do
  "$root/usr/bin/busybox" xzcat "${modules[0]}/$file" >"modules/$order.ko"
done
cp "$root/usr/bin/busybox" "$here/init" "$here/guest.sh" .
find . | ./busybox cpio -o -H newc >../initrd.cpio 2>/dev/null

QEMU_MODULE_DIR=$libraries/qemu exec "${loader[@]}" "$root/usr/bin/qemu-system-x86_64" \
  -accel tcg -cpu max -m 1536 -nodefaults -nic none -display none -no-reboot \
  -L "$root/usr/share/qemu" -L "$root/usr/share/seabios" \
  -device virtio-gpu-pci,max_outputs=2,xres=640,yres=480 -device virtio-multitouch-pci -device virtio-keyboard-pci \
  -serial "file:$work/console" -serial stdio -qmp "unix:$work/qmp.sock,server,wait=off" \
  -virtfs local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap \
  -kernel "$root/boot/vmlinuz-$release" -initrd ../initrd.cpio -append 'console=ttyS0 quiet panic=-1 mitigations=off'
