# test_<system>.py is one unittest module that runs a program of models/ against a live daemon.
file(GLOB studies CONFIGURE_DEPENDS test_*.py)
set(environment GHOSTLOCK_BUILD=${PROJECT_BINARY_DIR} PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/e2e)
foreach(source ${studies})
  get_filename_component(module ${source} NAME_WE)
  add_test(NAME casestudy/${module} COMMAND ${Python3_EXECUTABLE} -B -m unittest ${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(casestudy/${module} PROPERTIES LABELS casestudy TIMEOUT 1800
                       ENVIRONMENT "${environment}")
endforeach()
