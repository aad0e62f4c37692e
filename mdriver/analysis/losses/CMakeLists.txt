driver_library(losses USES blame)
folder_tests(losses)
