ghostlock_stage(USES guards search obligations)
