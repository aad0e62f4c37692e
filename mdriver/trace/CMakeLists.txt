driver_library(trace USES support)
embed_folder(trace traces ${PROJECT_SOURCE_DIR}/traces *.rep)
folder_tests(trace)
