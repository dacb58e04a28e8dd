add_executable(language_runner runner.c)
target_link_libraries(language_runner PRIVATE stage_stdlib)
target_include_directories(language_runner PRIVATE ../unit)
set_target_properties(language_runner PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                 ${CMAKE_CURRENT_BINARY_DIR})

# Each folder but `modules`, which holds what the others extend and instantiate, is one test.
foreach(topic values operators instances config actions errors limits)
  file(GLOB cases CONFIGURE_DEPENDS ${topic}/*.tla)
  add_test(NAME language/${topic} COMMAND language_runner ${CMAKE_CURRENT_SOURCE_DIR}/modules
                                          ${cases})
  set_tests_properties(language/${topic} PROPERTIES LABELS unit TIMEOUT 180)
endforeach()

add_test(NAME language/random
         COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/random_programs.py
                 $<TARGET_FILE:language_runner>)
set_tests_properties(language/random PROPERTIES LABELS unit TIMEOUT 180)
