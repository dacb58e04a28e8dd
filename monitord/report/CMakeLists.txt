ghostlock_stage(USES json engine trace)
