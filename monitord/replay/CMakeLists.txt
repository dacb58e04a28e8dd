ghostlock_stage(USES engine trace wire net)
