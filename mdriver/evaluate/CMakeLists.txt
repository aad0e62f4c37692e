driver_library(evaluate USES losses score)
folder_tests(evaluate)
