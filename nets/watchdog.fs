# What watchdog.net must do. Run it as: firestep watchdog.net -f watchdog.fs
reach; expect status optimal; expect duration 5
wait 4; expect not ready bark

reset; set semantics strong
reach; expect status optimal; expect duration 8
