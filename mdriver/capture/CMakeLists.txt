driver_library(capture SOURCES heap_log.cpp import.cpp record.cpp USES sandbox trace)

# It is loaded into other people's programs, so like the runner it brings no runtime of its own.
runner_objects(recorder_objects recorder.cpp)
target_compile_options(recorder_objects PRIVATE -fPIC -fno-builtin)
add_library(recorder MODULE $<TARGET_OBJECTS:recorder_objects>)
set_target_properties(recorder PROPERTIES LINKER_LANGUAGE C)
target_link_options(recorder PRIVATE -s -Wl,-z,now -fno-sanitize=all)
target_link_libraries(recorder PRIVATE ${CMAKE_DL_LIBS} Threads::Threads)
embed_files(capture recorder recorder.so=${CMAKE_CURRENT_BINARY_DIR}/librecorder.so)
add_dependencies(capture recorder)
folder_tests(capture)
