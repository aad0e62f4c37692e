driver_library(layout USES judge)
folder_tests(layout)
