# Each folder is one system: its specification and its instrumented program.
file(GLOB systems CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list_file ${systems})
  get_filename_component(folder ${list_file} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
