# What deliveries.net must do. Run it as: firestep deliveries.net -f deliveries.fs
reach; expect status optimal; expect duration 8

# Without the promise, the bread goes first.
reach bread cake; expect duration 7

# The cake cannot be ready by 3.
interval cake_due [0,3]
reach; expect status unreachable
