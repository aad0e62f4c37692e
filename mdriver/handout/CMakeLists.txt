driver_library(handout COLD USES grade)
embed_folder(handout templates ${CMAKE_CURRENT_SOURCE_DIR}/templates *)
folder_tests(handout)
