# test_<topic>.py is one unittest module that runs relays and daemons on real NATS servers.
if(NOT TARGET stage_cluster)
  return()
endif()
target_link_libraries(fixtures_cluster INTERFACE stage_trace stage_stdlib)

file(GLOB modules CONFIGURE_DEPENDS test_*.py)
set(environment GHOSTLOCK_BUILD=${PROJECT_BINARY_DIR} PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/e2e)
foreach(source ${modules})
  get_filename_component(module ${source} NAME_WE)
  add_test(NAME cluster/${module} COMMAND ${Python3_EXECUTABLE} -B -m unittest ${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(cluster/${module} PROPERTIES LABELS cluster TIMEOUT 600
                       ENVIRONMENT "${environment}")
endforeach()
