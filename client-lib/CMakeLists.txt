# libghostlock, shared and static. It also builds alone (cmake -S client-lib -B build), or as a
# folder of another project.
cmake_minimum_required(VERSION 3.20)
if(NOT PROJECT_NAME STREQUAL "ghostlock")
  include(../cmake/Version.cmake)
  project(libghostlock VERSION ${GHOSTLOCK_VERSION} LANGUAGES C)
  include(../cmake/Compiler.cmake)
endif()

option(GHOSTLOCK_TLS "Build the client library with TLS, through OpenSSL" ON)
include(GNUInstallDirs)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
set(libraries Threads::Threads)
set(private_flags -pthread)
if(GHOSTLOCK_TLS)
  find_package(OpenSSL 3 REQUIRED)
  list(APPEND libraries OpenSSL::SSL)
  string(PREPEND private_flags "-lssl -lcrypto ")
else()
  list(FILTER sources EXCLUDE REGEX "/tls\\.c$")
endif()

add_library(ghostlock_objects OBJECT ${sources} ../proto/clock_identity.c)
target_include_directories(ghostlock_objects PUBLIC . include ../proto)
target_compile_definitions(ghostlock_objects PUBLIC GHOSTLOCK_TLS=$<BOOL:${GHOSTLOCK_TLS}>)
# Messages use the C library's "%m", of which -Wpedantic complains.
target_compile_options(ghostlock_objects PRIVATE -Wno-pedantic -fno-plt -fno-semantic-interposition)
target_link_libraries(ghostlock_objects PUBLIC ${libraries})
set_target_properties(ghostlock_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                   C_VISIBILITY_PRESET hidden)

# The loader must not unmap it under a courier that is still running.
add_library(ghostlock SHARED $<TARGET_OBJECTS:ghostlock_objects>)
target_link_options(ghostlock PRIVATE LINKER:-z,nodelete)
set_target_properties(ghostlock PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

# An archive knows no hidden symbols, so the objects are joined into one and those made local.
add_custom_command(
  OUTPUT ghostlock.o
  COMMAND ${CMAKE_LINKER} -r -o ghostlock.o $<TARGET_OBJECTS:ghostlock_objects>
  COMMAND ${CMAKE_OBJCOPY} --localize-hidden ghostlock.o
  DEPENDS ghostlock_objects $<TARGET_OBJECTS:ghostlock_objects>
  COMMAND_EXPAND_LISTS)
add_library(ghostlock_static STATIC ghostlock.o)
set_target_properties(ghostlock_static PROPERTIES OUTPUT_NAME ghostlock LINKER_LANGUAGE C)

target_link_libraries(ghostlock PRIVATE ${libraries})
target_link_libraries(ghostlock_static PRIVATE ${libraries})

add_library(ghostlock_erased INTERFACE)
target_compile_definitions(ghostlock_erased INTERFACE GHOST_ERASE)

set(targets ghostlock ghostlock_static ghostlock_erased)
foreach(target ${targets})
  string(REPLACE ghostlock_ "" name ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  add_library(ghostlock::${name} ALIAS ${target})
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
endforeach()

install(TARGETS ${targets} EXPORT ghostlockTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/ghostlock.h TYPE INCLUDE)

# Both descriptions find the prefix from their own place, so an installed tree can be moved.
file(RELATIVE_PATH libdir_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH includedir_from_prefix ${CMAKE_INSTALL_PREFIX} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
string(REGEX REPLACE "[^/]+" ".." prefix_from_pkgconfig ${libdir_from_prefix}/pkgconfig)
configure_file(ghostlock.pc.in ghostlock.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ghostlock.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

include(CMakePackageConfigHelpers)
configure_file(ghostlockConfig.cmake.in ghostlockConfig.cmake @ONLY)
write_basic_package_version_file(ghostlockConfigVersion.cmake COMPATIBILITY SameMajorVersion)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/ghostlock)
install(EXPORT ghostlockTargets NAMESPACE ghostlock:: DESTINATION ${package})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/ghostlockConfig.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/ghostlockConfigVersion.cmake DESTINATION ${package})
