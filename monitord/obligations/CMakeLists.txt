ghostlock_stage(USES model finding)
