# What deadlock.net must do. Run it as: firestep deadlock.net -f deadlock.fs
check; follow; forward 2
expect deadlock; expect exactly al_has_one bo_has_one

# The mend that the net's comment gives.
reset
tr bo_first bo_ready pan -> bo_has_one
tr bo_second bo_has_one knife -> bo_cooking
reach deadlock !al_done; expect status unreachable
reach; expect duration 8
