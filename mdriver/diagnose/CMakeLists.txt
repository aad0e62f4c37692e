driver_library(diagnose COLD USES judge build)
folder_tests(diagnose)
