ghostlock_example(hashset main.c hashset.c fault.c)
