# <stage>_<name>_fuzz.c is one libFuzzer target, linked with that stage. An ordinary build only
# compiles them, so that they keep up with the code and can be linted.
file(GLOB sources CONFIGURE_DEPENDS *_fuzz.c)
foreach(source ${sources})
  get_filename_component(target ${source} NAME_WE)
  string(REGEX MATCH "^[^_]+" stage ${target})
  if(GHOSTLOCK_FUZZ)
    add_executable(${target} ${source})
    target_link_options(${target} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${target} OBJECT ${source})
  endif()
  target_link_libraries(${target} PRIVATE stage_${stage})
endforeach()
