cmake_minimum_required(VERSION 3.20)
project(ghostlock VERSION 0.1.0 LANGUAGES C)

option(GHOSTLOCK_WERROR "Treat warnings as errors" OFF)
option(GHOSTLOCK_TESTS "Build the tests" ON)
option(GHOSTLOCK_FUZZ "Build the libFuzzer targets; needs clang" OFF)
set(GHOSTLOCK_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(cmake/Compiler.cmake)
include(cmake/Stage.cmake)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

foreach(folder proto client-lib monitord models)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()

if(GHOSTLOCK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
