driver_library(diagnose SOURCES contents.cpp USES judge build)
folder_tests(diagnose)
