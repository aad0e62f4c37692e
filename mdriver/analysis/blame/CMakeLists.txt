driver_library(blame COLD USES layout toolchain)
folder_tests(blame)
