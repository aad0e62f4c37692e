driver_library(support
    SOURCES archive.cpp decode.cpp digest.cpp files.cpp format.cpp parallel.cpp text.cpp units.cpp
    USES system::archive system::xxhash Threads::Threads fmt::fmt-header-only)
folder_tests(support)
