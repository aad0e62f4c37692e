driver_library(diagnose COLD USES heapcheck build)
folder_tests(diagnose)
