pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# unit/<stage>/<topic>_test.c is one cmocka program. It links that stage and its folder's other
# C files, which hold shared fixtures.
file(GLOB unit_tests CONFIGURE_DEPENDS unit/*/*_test.c)
foreach(source ${unit_tests})
  get_filename_component(folder ${source} DIRECTORY)
  get_filename_component(stage ${folder} NAME)
  get_filename_component(topic ${source} NAME_WE)
  if(NOT TARGET stage_${stage}) # an optional one
    continue()
  endif()
  if(NOT TARGET fixtures_${stage})
    file(GLOB fixtures CONFIGURE_DEPENDS ${folder}/*.c)
    list(FILTER fixtures EXCLUDE REGEX "_test\\.c$")
    if(fixtures)
      add_library(fixtures_${stage} STATIC ${fixtures})
      set(scope PUBLIC)
    else()
      add_library(fixtures_${stage} INTERFACE)
      set(scope INTERFACE)
    endif()
    target_link_libraries(fixtures_${stage} ${scope} stage_${stage} PkgConfig::cmocka)
    target_include_directories(fixtures_${stage} ${scope} ${CMAKE_CURRENT_SOURCE_DIR}/unit)
    target_compile_definitions(fixtures_${stage} ${scope} SOURCE_ROOT="${PROJECT_SOURCE_DIR}")
  endif()
  add_executable(${stage}_${topic} ${source})
  target_link_libraries(${stage}_${topic} PRIVATE fixtures_${stage})
  set_target_properties(${stage}_${topic} PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                     ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME unit/${stage}/${topic} COMMAND ${stage}_${topic})
  set_tests_properties(unit/${stage}/${topic} PROPERTIES LABELS unit TIMEOUT 180)
endforeach()

# The engine's tests are written as lines of a trace.
target_link_libraries(fixtures_engine PUBLIC stage_trace)

# Each test_*.py of tests/<label> is one unittest module, and may import the helpers of e2e/.
function(add_unittest_modules label timeout)
  set(folder ${PROJECT_SOURCE_DIR}/tests/${label})
  set(environment GHOSTLOCK_BUILD=${PROJECT_BINARY_DIR} PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/e2e)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/test_*.py)
  foreach(source ${sources})
    get_filename_component(module ${source} NAME_WE)
    add_test(NAME ${label}/${module} COMMAND ${Python3_EXECUTABLE} -B -m unittest ${module}
             WORKING_DIRECTORY ${folder})
    set_tests_properties(${label}/${module} PROPERTIES LABELS ${label} TIMEOUT ${timeout}
                         ENVIRONMENT "${environment}")
  endforeach()
endfunction()

# e2e/test_<topic>.py drives the built programs.
add_unittest_modules(e2e 300)

file(GLOB own_builds CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list_file ${own_builds})
  get_filename_component(folder ${list_file} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
