driver_library(support
    SOURCES decode.cpp digest.cpp files.cpp parallel.cpp text.cpp units.cpp
    USES fmt::fmt PkgConfig::xxhash Threads::Threads)
folder_tests(support)
