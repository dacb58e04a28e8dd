ghostlock_stage(USES base)
