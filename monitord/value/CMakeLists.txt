ghostlock_stage(USES base event)
