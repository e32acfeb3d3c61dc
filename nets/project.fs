# What project.net must do. Run it as: firestep project.net -f project.fs
reach; expect status optimal; expect duration 9
mark crew 5; reach; expect duration 17/2
