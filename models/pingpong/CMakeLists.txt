add_executable(pingpong main.c channel.c node_a.c node_b.c)
target_link_libraries(pingpong PRIVATE ghostlock)
