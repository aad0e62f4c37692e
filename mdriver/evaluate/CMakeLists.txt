driver_library(evaluate USES build diagnose judge)
folder_tests(evaluate)
