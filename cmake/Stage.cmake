# A stage is one folder of monitord/, built as the static library stage_<folder>.
#
#   ghostlock_stage(USES <stage>... LIBRARIES <target>...)
function(ghostlock_stage)
  cmake_parse_arguments(ARG "" "" "USES;LIBRARIES" ${ARGN})
  get_filename_component(name ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  list(TRANSFORM ARG_USES PREPEND stage_)
  add_library(stage_${name} STATIC ${sources})
  target_include_directories(stage_${name} PUBLIC ${PROJECT_SOURCE_DIR}/monitord)
  target_link_libraries(stage_${name} PUBLIC ${ARG_USES} ${ARG_LIBRARIES})
endfunction()
