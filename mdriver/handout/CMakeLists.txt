driver_library(handout SOURCES course_kit.cpp lab.cpp package.cpp USES grade)
embed_folder(handout templates ${CMAKE_CURRENT_SOURCE_DIR}/templates *)
folder_tests(handout)
