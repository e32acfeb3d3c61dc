# What shortcut.net must do. Run it as: firestep shortcut.net -f shortcut.fs
reach steps 2; expect status optimal; expect duration 10
reach steps 3 using paper; expect duration 6
reach by 5; expect status none
