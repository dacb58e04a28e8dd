cmake_minimum_required(VERSION 3.20)
include(cmake/Version.cmake)
project(ghostlock VERSION ${GHOSTLOCK_VERSION} LANGUAGES C)

option(GHOSTLOCK_WERROR "Treat warnings as errors" OFF)
option(GHOSTLOCK_TESTS "Build the tests" ON)
option(GHOSTLOCK_FUZZ "Build the libFuzzer targets; needs clang" OFF)
set(GHOSTLOCK_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Stage.cmake)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

foreach(folder proto client-lib monitord models packaging)
  add_subdirectory(${folder})
endforeach()

if(GHOSTLOCK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
