driver_library(report COLD USES score system::z nlohmann_json::nlohmann_json)
embed_folder(report pages ${CMAKE_CURRENT_SOURCE_DIR}/pages *)
folder_tests(report)
