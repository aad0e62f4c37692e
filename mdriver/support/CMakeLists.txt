driver_library(support USES system::archive system::xxhash)
folder_tests(support)
