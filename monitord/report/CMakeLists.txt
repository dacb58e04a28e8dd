ghostlock_stage(USES json finding trace)
