ghostlock_stage(USES base event json LIBRARIES proto)
