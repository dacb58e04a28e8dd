file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(monitord ${sources})
target_link_libraries(monitord PRIVATE stage_explore stage_stdlib stage_trace stage_report
                                       stage_serve stage_replay)
