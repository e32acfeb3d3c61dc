# What handshake.net must do. Run it as: firestep handshake.net -f handshake.fs
reach; expect status optimal; expect duration 8
reach connected; expect duration 2

# No reply comes after the client has given up, unless it gives up too soon.
reach reply=2; expect status unreachable
interval timeout [3,3]
reach idle reply; expect status optimal
