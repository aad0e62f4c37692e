driver_library(judge USES runner)
folder_tests(judge)
