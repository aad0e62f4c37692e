# Every folder adds its tests to one program, so that Catch2's main is compiled and linked once.

if(MDRIVER_TESTS)
    find_package(Catch2 REQUIRED)
    include(Catch)
    enable_testing()
    add_executable(mdriver_tests)
    # Tests spend their time in child processes, so quick compiling is worth more than quick code.
    target_compile_options(mdriver_tests PRIVATE -O0)
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND MDRIVER_PRECOMPILE)
        target_precompile_headers(mdriver_tests PRIVATE mdriver/testing/lab.hpp)
    endif()
    set_target_properties(mdriver_tests PROPERTIES UNITY_BUILD ${MDRIVER_UNITY} UNITY_BUILD_MODE GROUP)
    set_source_files_properties(mdriver/testing/catch2_main.cpp PROPERTIES
        SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS "-O0;-fno-sanitize=all") # None of it is our code.
    if(Catch2_VERSION VERSION_LESS 3)
        target_sources(mdriver_tests PRIVATE mdriver/testing/catch2_main.cpp)
        target_link_libraries(mdriver_tests PRIVATE Catch2::Catch2)
    else()
        target_link_libraries(mdriver_tests PRIVATE Catch2::Catch2WithMain)
    endif()
    catch_discover_tests(mdriver_tests PROPERTIES TIMEOUT 600)
endif()

# A folder's files are compiled as one, and the linter reads all of mdriver/'s as one, so their private names must differ.
function(add_test_sources)
    get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
    if(MDRIVER_JOIN_TESTS AND CMAKE_CURRENT_SOURCE_DIR MATCHES "/mdriver/(analysis/)?${folder}$")
        set(folder driver)
    endif()
    target_sources(mdriver_tests PRIVATE ${ARGN})
    set_source_files_properties(${ARGN} TARGET_DIRECTORY mdriver_tests PROPERTIES UNITY_GROUP ${folder})
endfunction()

# Adds ./tests/*.cpp, linked with the given libraries.
function(folder_tests)
    if(MDRIVER_TESTS)
        file(GLOB sources CONFIGURE_DEPENDS tests/*.cpp)
        add_test_sources(${sources})
        target_link_libraries(mdriver_tests PRIVATE ${ARGN})
    endif()
endfunction()
