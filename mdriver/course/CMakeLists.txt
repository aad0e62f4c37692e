driver_library(course COLD USES support trace)
target_include_directories(course SYSTEM PRIVATE ${TOML_HEADERS})
embed_folder(course editions ${CMAKE_CURRENT_SOURCE_DIR}/editions *.toml)
folder_tests(course)
