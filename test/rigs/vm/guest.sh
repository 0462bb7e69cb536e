#!/bin/bash
# Runs its arguments on the guest's second serial port, once udev knows the devices.
/lib/systemd/systemd-udevd --daemon
udevadm trigger --subsystem-match input
udevadm settle --timeout 3600
exec 3<>/dev/ttyS1
stty raw -echo <&3
HOME=/run "$@" <&3 >&3
