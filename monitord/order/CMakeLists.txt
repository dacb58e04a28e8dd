ghostlock_stage(USES finding model)
