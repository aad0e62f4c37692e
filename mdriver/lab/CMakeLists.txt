driver_library(lab COLD USES course)
folder_tests(lab)
