driver_library(heapcheck USES judge)
folder_tests(heapcheck)
