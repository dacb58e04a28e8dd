# The client library against a receiver in the same process, which speaks through the daemon's own
# decoder on a real socket.
add_library(client_receiver STATIC receiver.c)
target_include_directories(client_receiver PUBLIC ../unit ${PROJECT_SOURCE_DIR}/client-lib/include)
target_link_libraries(client_receiver PUBLIC  stage_wire stage_trace PkgConfig::cmocka
                                             Threads::Threads)

function(client_test name source)
  add_executable(client_${name} ${source})
  target_link_libraries(client_${name} PRIVATE ${ARGN})
  set_target_properties(client_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                  ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME client/${name} COMMAND client_${name})
  set_tests_properties(client/${name} PROPERTIES LABELS unit TIMEOUT 180)
endfunction()

client_test(events events_test.c client_receiver ghostlock)
client_test(delivery delivery_test.c client_receiver ghostlock_static)
client_test(process process_test.c client_receiver ghostlock)
client_test(threads threads_test.c client_receiver ghostlock)
client_test(timebase timebase_test.c ghostlock_objects PkgConfig::cmocka)
target_include_directories(client_timebase PRIVATE ../unit)

# ThreadSanitizer needs the library compiled again, and goes with no other sanitizer.
if(NOT GHOSTLOCK_SANITIZE)
  get_target_property(sources ghostlock_objects SOURCES)
  list(FILTER sources EXCLUDE REGEX "/(tls|clock_identity)\\.c$")
  client_test(threads_tsan "threads_test.c;${sources}" client_receiver)
  target_compile_definitions(client_threads_tsan PRIVATE GHOSTLOCK_TLS=0)
  target_compile_options(client_threads_tsan PRIVATE -fsanitize=thread -O1 -Wno-pedantic)
  target_link_options(client_threads_tsan PRIVATE -fsanitize=thread)
  set_target_properties(client_threads_tsan PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endif()
