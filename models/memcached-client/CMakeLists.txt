ghostlock_example(memcached_client main.c session.c)
