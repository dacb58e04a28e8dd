ghostlock_stage(USES base value syntax)
