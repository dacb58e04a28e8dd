ghostlock_example(ring main.c ring.c fault.c)
