ghostlock_stage(USES base value ir)
