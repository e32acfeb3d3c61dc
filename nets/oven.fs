# What oven.net must do. Run it as: firestep oven.net -f oven.fs
reach; expect status optimal; expect duration 13

set servers one
reach; expect status optimal; expect duration 31
