ghostlock_stage(USES store trace)
