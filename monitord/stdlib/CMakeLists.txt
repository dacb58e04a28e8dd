ghostlock_stage(USES base json value ir eval)

# modules/Name.tla becomes `Name_text` in module_texts.h.
file(GLOB modules CONFIGURE_DEPENDS modules/*.tla)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${modules})
set(texts "#pragma once\n")
foreach(module ${modules})
  get_filename_component(name ${module} NAME_WE)
  file(READ ${module} digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${digits}")
  string(APPEND texts "static const char ${name}_text[] = {${bytes}0};\n")
endforeach()
file(CONFIGURE OUTPUT module_texts.h CONTENT "${texts}" @ONLY)
target_include_directories(stage_stdlib PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
