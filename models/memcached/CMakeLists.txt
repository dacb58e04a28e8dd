ghostlock_example(memcached_server main.c connection.c edge.c storage.c value.c)
