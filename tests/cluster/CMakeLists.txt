# test_<topic>.py is one unittest module that runs relays and daemons on real NATS servers.
if(NOT TARGET stage_cluster)
  return()
endif()
target_link_libraries(fixtures_cluster INTERFACE stage_trace stage_stdlib)

add_unittest_modules(cluster 600)
