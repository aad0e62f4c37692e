# The two kinds of code in the project: the driver's, and what shares a process with an allocator.

include_directories(${PROJECT_SOURCE_DIR})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    set(is_x86_64 ON)
endif()
add_compile_options(-fsigned-char -ffp-contract=off) # As on x86-64, so that text and scores are alike everywhere.
add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    add_compile_options(-Wno-restrict) # GCC 12 raises it falsely on "text" + std::string.
endif()
if(MDRIVER_WERROR)
    add_compile_options(-Werror)
endif()

add_library(driver_options INTERFACE)
target_compile_definitions(driver_options INTERFACE MDRIVER_VERSION="${PROJECT_VERSION}")
target_link_libraries(driver_options INTERFACE fmt::fmt-header-only Threads::Threads)
if(MDRIVER_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
    # -Og compiles as fast as -O0 and runs much faster. At fixed addresses, UBSan's tables need not be relocated
    # each time that a test starts the driver.
    target_compile_options(driver_options INTERFACE ${sanitizers} -Og -g1 -fno-pie -D_GLIBCXX_ASSERTIONS)
    target_link_options(driver_options INTERFACE ${sanitizers} -no-pie)
endif()
if(MDRIVER_FUZZ)
    target_compile_options(driver_options INTERFACE -fsanitize=fuzzer-no-link -O1)
endif()

# COLD code runs once a command or once a finding, and never once a request, so it is optimized lightly.
add_library(HOT_options INTERFACE)
add_library(COLD_options INTERFACE)
if(CMAKE_BUILD_TYPE STREQUAL Release AND NOT MDRIVER_SANITIZE)
    target_compile_options(COLD_options INTERFACE -Og)
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
        # Small functions are still inlined. Inlining the others takes a fifth of the compiler's time.
        target_compile_options(HOT_options INTERFACE -fno-inline-functions)
    endif()
endif()

# Most of a compile goes on the standard library's and fmt's headers. So those are compiled once for each
# level of optimization, and each folder is compiled as one file, which means that its private names must differ.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND MDRIVER_PRECOMPILE)
    set(precompiling ON)
    file(CONFIGURE OUTPUT empty.cpp CONTENT "")
    foreach(heat HOT COLD)
        add_library(${heat}_headers OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
        target_link_libraries(${heat}_headers PRIVATE driver_options ${heat}_options)
        target_precompile_headers(${heat}_headers PRIVATE mdriver/support/common_headers.hpp)
    endforeach()
endif()
function(compile_as heat target)
    target_link_libraries(${target} PRIVATE ${heat}_options)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${MDRIVER_UNITY} UNITY_BUILD_BATCH_SIZE 0)
    if(precompiling)
        target_precompile_headers(${target} REUSE_FROM ${heat}_headers)
    endif()
endfunction()

# driver_library(NAME [COLD] [SOURCES ...] USES ...). Without SOURCES it is made of all that is
# below the folder, apart from tests.
function(driver_library name)
    cmake_parse_arguments(ARG "COLD" "" "SOURCES;USES" ${ARGN})
    if(NOT ARG_SOURCES)
        file(GLOB_RECURSE ARG_SOURCES CONFIGURE_DEPENDS *.cpp)
        list(FILTER ARG_SOURCES EXCLUDE REGEX "/tests/[^/]*$")
    endif()
    add_library(${name} STATIC ${ARG_SOURCES})
    target_link_libraries(${name} PUBLIC driver_options ${ARG_USES})
    if(ARG_COLD)
        compile_as(COLD ${name})
    else()
        compile_as(HOT ${name})
    endif()
endfunction()

# The runner is linked by a C compiler on the user's machine, at fixed addresses, and is timed.
# So in every build type it is optimized, has no sanitizer, and needs no C++ runtime.
set(runner_flags
    -O2 -g0 -fno-sanitize=all -fno-pie -fno-exceptions -fno-rtti -fno-threadsafe-statics
    -fno-stack-protector -fno-strict-aliasing -fno-lto -U_FORTIFY_SOURCE -U_GLIBCXX_ASSERTIONS)
function(runner_objects name)
    add_library(${name} OBJECT ${ARGN})
    target_compile_options(${name} PRIVATE ${runner_flags})
endfunction()
