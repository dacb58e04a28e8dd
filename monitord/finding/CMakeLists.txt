ghostlock_stage(USES event)
