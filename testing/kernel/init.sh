#!/bin/busybox sh
# The guest's first process. /job, which the host writes, runs the tests.
export PATH=/usr/sbin:/usr/bin:/sbin:/bin:/applets HOME=/root NO_COLOR=1 PACKPROOF_GUEST=1 DENO_NO_UPDATE_CHECK=1
/bin/busybox mkdir -p /applets /proc /sys /dev /tmp /root /run/lock
/bin/busybox --install -s /applets
chmod 1777 /tmp /run/lock
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
exec </dev/null >/dev/console 2>&1
mkdir /dev/pts
mount -t devpts devpts /dev/pts
for module in $(cat "$modules/order"); do
  # The tests load i2c-stub themselves, with the addresses that they need.
  [ "$module" = i2c-stub.ko ] || insmod "$modules/$module"
done
mount -t configfs configfs /sys/kernel/config
mount -t tracefs tracefs /sys/kernel/tracing
ip link set lo up
# Emulated task switches are dear, and as a batch job a waking task waits its turn. The pipe gives plain lines.
set -o pipefail
chrt -b 0 sh /job 2>&1 | cat
echo "guest exit status $?"
# Closing the console's last descriptor would not wait for its output; stty does.
stty -F /dev/console -echo
poweroff -f
