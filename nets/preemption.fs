# What preemption.net must do. Run it as: firestep preemption.net -f preemption.fs
delay from fires log_release to fires log_end; expect shortest 5; expect longest 18
always log<=1; expect holds

interval log_end [2,7]
always log<=1; expect fails
