# Grades rest on the baseline's speed, so it is optimized alike in every build type.
runner_objects(baseline baseline_replay.cpp ${PROJECT_SOURCE_DIR}/allocators/baseline.cpp)
target_compile_options(baseline PRIVATE -fPIE -fstrict-aliasing -falign-functions=64)
driver_library(runner SOURCES clocks.cpp plan.cpp program.cpp runner.cpp shared_file.cpp watchdog.cpp
    $<TARGET_OBJECTS:baseline> USES course memlib sandbox specs)

runner_objects(runner_core
    child/backtrace.cpp child/checked_replay.cpp child/context.cpp child/counters.cpp
    child/emulation.cpp child/metering.cpp child/pattern.cpp child/payloads.cpp child/probes.cpp child/profiler.cpp
    child/ranges.cpp child/serve.cpp child/signals.cpp child/surveyor.cpp child/timed_replay.cpp
    child/tracer.cpp)
set(core $<TARGET_OBJECTS:runner_core> $<TARGET_OBJECTS:memlib_for_runner>)

# An mm.c is linked with this one object on the user's machine.
runner_objects(runner_student child/student_main.cpp child/adapters.cpp)
if(is_x86_64)
    target_sources(runner_student PRIVATE child/adapters_x32.cpp)
endif()
add_custom_command(OUTPUT runner.o
    COMMAND ${CMAKE_LINKER} -r -o runner.o ${core} $<TARGET_OBJECTS:runner_student>
    DEPENDS runner_core memlib_for_runner runner_student
        ${core} $<TARGET_OBJECTS:runner_student>
    COMMAND_EXPAND_LISTS)
driver_library(runner_files SOURCES ${CMAKE_CURRENT_BINARY_DIR}/runner.o USES support)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/runner.o PROPERTIES HEADER_FILE_ONLY ON)
set(embedded runner.o=${CMAKE_CURRENT_BINARY_DIR}/runner.o)

macro(embedded_runner name)
    add_executable(${name}_runner ${core} ${ARGN})
    set_target_properties(${name}_runner PROPERTIES LINKER_LANGUAGE C)
    target_link_options(${name}_runner PRIVATE -no-pie -s -Wl,-z,now -fno-sanitize=all)
    add_dependencies(runner_files ${name}_runner)
    list(APPEND embedded ${name}=${CMAKE_CURRENT_BINARY_DIR}/${name}_runner)
endmacro()

runner_objects(runner_peer child/peer_main.cpp)
embedded_runner(peer $<TARGET_OBJECTS:runner_peer>)
target_link_libraries(peer_runner PRIVATE ${CMAKE_DL_LIBS})

runner_objects(runner_builtin child/builtin_main.cpp)
set(main $<TARGET_OBJECTS:runner_builtin>)
runner_objects(runner_inspection child/inspecting_replay.cpp)
target_compile_definitions(runner_inspection PRIVATE ALLOCATORS_TALLY)
embedded_runner(counted ${main} $<TARGET_OBJECTS:allocators_counted> $<TARGET_OBJECTS:runner_inspection>)
link_statically(counted_runner)

# The allocators are compiled to assembly once, and assembled as they are and with a meter.
if(is_x86_64 AND NOT CMAKE_CROSSCOMPILING)
    add_executable(meter_tool ../toolchain/meter_tool.cpp ../toolchain/meter.cpp ../toolchain/assembly.cpp)
    target_link_libraries(meter_tool PRIVATE support)
    compile_as(COLD meter_tool)
    set(can_meter ON)
endif()
foreach(source ${allocator_sources})
    string(MAKE_C_IDENTIFIER ${source} name)
    set(name ${CMAKE_CURRENT_BINARY_DIR}/${name})
    add_custom_command(OUTPUT ${name}.s ${name}.o
        COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 ${runner_flags} -fstrict-aliasing -I${PROJECT_SOURCE_DIR}
            -I${PROJECT_BINARY_DIR}/allocators/generated -MD -MF ${name}.d -MT ${name}.s
            -S ${PROJECT_SOURCE_DIR}/allocators/${source} -o ${name}.s
        COMMAND ${CMAKE_C_COMPILER} -c ${name}.s -o ${name}.o
        DEPFILE ${name}.d)
    add_custom_command(OUTPUT ${name}.metered.o
        COMMAND meter_tool ${name}.s ${name}.metered.s
        COMMAND ${CMAKE_C_COMPILER} -c ${name}.metered.s -o ${name}.metered.o
        DEPENDS meter_tool ${name}.s)
    list(APPEND timed ${name}.o)
    list(APPEND metered ${name}.metered.o)
endforeach()
embedded_runner(timed ${main} ${timed})
link_statically(timed_runner)
if(can_meter)
    embedded_runner(metered ${main} ${metered})
    add_dependencies(metered_runner timed_runner)
    link_statically(metered_runner)
endif()

embed_files(runner_files runners ${embedded})
folder_tests(runner)
