driver_library(judge USES runner source)
folder_tests(judge)
