file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(mdriver ${sources})
target_link_libraries(mdriver PRIVATE capture grade handout search CLI11::CLI11)
link_statically(mdriver)
compile_as(COLD mdriver)
set_target_properties(mdriver PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
# CLI11 is slow to optimize, and runs once.
set_source_files_properties(flags.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
folder_tests()
