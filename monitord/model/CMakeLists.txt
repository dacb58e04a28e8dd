ghostlock_stage(USES base event json value syntax ir eval stdlib)
