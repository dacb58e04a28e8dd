ghostlock_stage(USES order)
