ghostlock_stage(USES base event value syntax ir eval stdlib)
