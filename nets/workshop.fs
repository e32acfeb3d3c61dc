# What workshop.net must do. Run it as: firestep workshop.net -f workshop.fs
reach; expect status optimal; expect duration 9
follow; forward 10; expect a_done b_done c_done; expect date 9

# The saw serves one job at a time.
reset; fire a_saw; expect not ready c_saw; expect ready b_drill
reach a_sawing c_sawing; expect status unreachable

# Starting with job a costs time.
reach from here; expect duration 11
