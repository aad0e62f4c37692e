driver_library(trace
    SOURCES builder.cpp bundled.cpp classic_workloads.cpp program_workloads.cpp reader.cpp trace.cpp writer.cpp
    USES support)
embed_folder(trace traces ${PROJECT_SOURCE_DIR}/traces *.rep)

# It links the sources that it needs, so that it can be built while the traces are missing.
add_executable(make_traces EXCLUDE_FROM_ALL
    make_traces.cpp builder.cpp classic_workloads.cpp program_workloads.cpp trace.cpp writer.cpp)
target_link_libraries(make_traces PRIVATE support)

folder_tests(trace)
