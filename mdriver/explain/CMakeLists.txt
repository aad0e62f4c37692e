driver_library(explain USES diagnose)
folder_tests(explain)
