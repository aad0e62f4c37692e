driver_library(support
    SOURCES archive.cpp decode.cpp digest.cpp files.cpp parallel.cpp text.cpp units.cpp
    USES system::archive system::xxhash Threads::Threads)
# Distributions ship fmt's compiled part only as a shared library, so it is compiled here, once.
target_sources(support PRIVATE fmt.cpp)
target_include_directories(support SYSTEM PUBLIC $<TARGET_PROPERTY:fmt::fmt,INTERFACE_INCLUDE_DIRECTORIES>)
folder_tests(support)
