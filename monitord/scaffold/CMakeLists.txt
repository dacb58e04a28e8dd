ghostlock_stage(USES model)
