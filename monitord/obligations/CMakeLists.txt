ghostlock_stage(USES json model finding)
