cmake_minimum_required(VERSION 3.25)
project(hdrlift VERSION 0.1.0 DESCRIPTION "Shows SDR games in HDR, and fits HDR games to the display"
        LANGUAGES C CXX)

option(HDRLIFT_TESTS "Build the tests" OFF)
option(HDRLIFT_LAYER_ONLY "Build the layer without the command, as for a 32-bit build" OFF)
option(HDRLIFT_WERROR "Treat warnings as errors" OFF)
set(HDRLIFT_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, Debug, RelWithDebInfo or Dev" FORCE)
endif()
# Dev compiles quickly, runs fast enough for the tests, and turns them on.
set(CMAKE_CXX_FLAGS_DEV "-O1 -D_GLIBCXX_ASSERTIONS")
if(CMAKE_BUILD_TYPE STREQUAL "Dev")
  set(HDRLIFT_TESTS ON)
  set(HDRLIFT_WERROR ON)
endif()

include(GNUInstallDirs)
include(cmake/Targets.cmake)

add_subdirectory(shaders)
add_subdirectory(core)
add_subdirectory(layer)
if(NOT HDRLIFT_LAYER_ONLY)
  add_subdirectory(tools)
  include(packaging/Packaging.cmake)
  if(HDRLIFT_TESTS)
    enable_testing()
    add_subdirectory(tests)
  endif()
endif()
