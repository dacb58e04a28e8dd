ghostlock_stage(USES finding json model)
