# The commands are a static library, so each executable takes only those that its main.c names.
file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(commands STATIC ${sources})
target_link_libraries(commands PUBLIC stage_explore stage_stdlib stage_trace stage_report
                                      stage_scaffold stage_store stage_export)

# Installed, the two executables stand to each other as they do in the build folder.
file(RELATIVE_PATH whole_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/ghostlock)
cmake_path(SET whole_folder NORMALIZE ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${whole_from_bin})
target_compile_definitions(commands PRIVATE WHOLE_MONITORD_FROM_BIN="${whole_from_bin}/monitord")

add_executable(monitord_whole main.c)
target_link_libraries(monitord_whole PRIVATE commands stage_serve stage_replay)
set_target_properties(monitord_whole PROPERTIES OUTPUT_NAME monitord
                      RUNTIME_OUTPUT_DIRECTORY ${whole_folder})
if(TARGET stage_cluster)
  target_compile_definitions(commands PRIVATE WITH_CLUSTER)
  target_link_libraries(monitord_whole PRIVATE stage_cluster)
endif()

add_executable(monitord_offline main.c)
target_compile_definitions(monitord_offline PRIVATE OFFLINE_COMMANDS_ONLY)
target_link_libraries(monitord_offline PRIVATE commands)
set_target_properties(monitord_offline PROPERTIES OUTPUT_NAME monitord EXPORT_NAME monitord)

# The search makes and frees many small objects, which mimalloc does faster than the C library. It
# replaces malloc for a whole process, so the client library must never link it, nor a sanitized build.
find_library(MIMALLOC mimalloc)
if(MIMALLOC AND NOT GHOSTLOCK_SANITIZE AND NOT GHOSTLOCK_FUZZ)
  target_link_libraries(monitord_whole PRIVATE ${MIMALLOC})
  target_link_libraries(monitord_offline PRIVATE ${MIMALLOC})
endif()

# Ninja may take the name `monitord` for either file, so each way of asking must build both.
add_custom_target(monitord)
add_dependencies(monitord_whole monitord_offline)
add_dependencies(monitord monitord_whole)

install(TARGETS monitord_offline EXPORT monitordTargets)
install(TARGETS monitord_whole DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/ghostlock)
