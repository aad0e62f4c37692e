driver_library(evaluate COLD USES losses score)
folder_tests(evaluate)
