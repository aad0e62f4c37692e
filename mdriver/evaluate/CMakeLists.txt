driver_library(evaluate USES build diagnose explain judge)
folder_tests(evaluate)
