ghostlock_stage(USES base json)
