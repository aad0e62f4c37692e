driver_library(detect COLD USES score)
folder_tests(detect)
