driver_library(runner SOURCES program.cpp runner.cpp shared_file.cpp watchdog.cpp USES course sandbox specs)

runner_objects(runner_core
    child/backtrace.cpp child/checked_replay.cpp child/context.cpp child/pattern.cpp child/payloads.cpp
    child/probes.cpp child/serve.cpp
    child/signals.cpp child/timed_replay.cpp)
set(core $<TARGET_OBJECTS:runner_core> $<TARGET_OBJECTS:memlib_for_runner>)

# An mm.c is linked with this one object on the user's machine.
runner_objects(runner_student child/student_main.cpp child/adapters.cpp)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    target_sources(runner_student PRIVATE child/adapters_x32.cpp)
endif()
add_custom_command(OUTPUT runner.o
    COMMAND ${CMAKE_LINKER} -r -o runner.o ${core} $<TARGET_OBJECTS:runner_student>
    DEPENDS runner_core memlib_for_runner runner_student ${core} $<TARGET_OBJECTS:runner_student>
    COMMAND_EXPAND_LISTS)

runner_objects(runner_builtin child/builtin_main.cpp)
runner_objects(runner_inspection child/inspecting_replay.cpp)
target_compile_definitions(runner_inspection PRIVATE ALLOCATORS_TALLY)
add_executable(timed_builtins ${core} $<TARGET_OBJECTS:runner_builtin> $<TARGET_OBJECTS:allocators_timed>)
add_executable(counted_builtins ${core} $<TARGET_OBJECTS:runner_builtin> $<TARGET_OBJECTS:allocators_counted>
    $<TARGET_OBJECTS:runner_inspection>)
foreach(program timed_builtins counted_builtins)
    set_target_properties(${program} PROPERTIES LINKER_LANGUAGE C)
    target_link_options(${program} PRIVATE -no-pie -s -Wl,-z,now -fno-sanitize=all)
    target_link_libraries(${program} PRIVATE ${CMAKE_DL_LIBS})
endforeach()

driver_library(runner_files USES support)
embed_files(runner_files runners runner.o=${CMAKE_CURRENT_BINARY_DIR}/runner.o
    timed=${CMAKE_CURRENT_BINARY_DIR}/timed_builtins counted=${CMAKE_CURRENT_BINARY_DIR}/counted_builtins)
target_sources(runner_files PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/runner.o)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/runner.o PROPERTIES HEADER_FILE_ONLY ON)
add_dependencies(runner_files timed_builtins counted_builtins)
folder_tests(runner)
