# Builds a program twice: as <name>, and with its instrumentation erased as <name>_erased.
function(ghostlock_example name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE ghostlock Threads::Threads)
  add_executable(${name}_erased ${ARGN})
  target_link_libraries(${name}_erased PRIVATE ghostlock::erased Threads::Threads)
  # To a linter, whatever is kept only for the monitor would look unused.
  set_target_properties(${name}_erased PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endfunction()

# Each folder is one system: its specification and its instrumented program.
file(GLOB systems CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list_file ${systems})
  get_filename_component(folder ${list_file} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
