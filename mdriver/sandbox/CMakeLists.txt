driver_library(sandbox SOURCES captured_output.cpp command.cpp process.cpp USES support)
folder_tests(sandbox)
