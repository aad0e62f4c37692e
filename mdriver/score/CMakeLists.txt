driver_library(score COLD USES judge)
folder_tests(score)
