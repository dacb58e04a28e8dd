ghostlock_stage(USES eval)
