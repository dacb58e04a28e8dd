# libghostlock, shared and static. It also builds alone: cmake -S client-lib -B build
cmake_minimum_required(VERSION 3.20)
if(NOT PROJECT_NAME)
  project(libghostlock VERSION 0.1.0 LANGUAGES C)
  include(../cmake/Compiler.cmake)
endif()

option(GHOSTLOCK_TLS "Build the client library with TLS, through OpenSSL" ON)
include(GNUInstallDirs)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
set(libraries Threads::Threads)
if(GHOSTLOCK_TLS)
  find_package(OpenSSL 3 REQUIRED)
  list(APPEND libraries OpenSSL::SSL)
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

foreach(library ghostlock ghostlock_static)
  target_link_libraries(${library} PRIVATE ${libraries})
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
endforeach()

install(TARGETS ghostlock ghostlock_static)
install(FILES include/ghostlock.h TYPE INCLUDE)
