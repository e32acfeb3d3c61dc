# What fischer.net must do. Run it as: firestep fischer.net -f fischer.fs
reach; expect status optimal; expect duration 4
always not (a_inside b_inside); expect fails

interval a_enter ]2,w[; interval b_enter ]2,w[
always not (a_inside b_inside); expect holds
eventually a_inside after a_writing; expect fails
