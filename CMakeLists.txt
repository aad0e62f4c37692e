cmake_minimum_required(VERSION 3.20)
project(mdriver VERSION 0.1.0 DESCRIPTION "Driver and grader for the CS:APP malloc lab" LANGUAGES C CXX)

option(MDRIVER_TESTS "Build the tests" ON)
option(MDRIVER_UNITY "Compile each folder as one file" ON)
option(MDRIVER_PRECOMPILE "Precompile common headers, which clang-tidy then cannot read" ON)
option(MDRIVER_STATIC "Link mdriver statically, if the libraries allow" ON)
option(MDRIVER_WERROR "Treat compiler warnings as errors" OFF)
option(MDRIVER_SANITIZE "Build the driver and its tests with ASan and UBSan" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(scripts/cmake/libraries.cmake)
include(scripts/cmake/targets.cmake)
include(scripts/cmake/embed.cmake)
include(scripts/cmake/tests.cmake)

add_subdirectory(memlib)
add_subdirectory(allocators)
add_subdirectory(mdriver)

include(scripts/cmake/install.cmake)
