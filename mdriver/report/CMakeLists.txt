driver_library(report
    SOURCES findings_text.cpp json.cpp layout_text.cpp run_text.cpp table.cpp
    USES judge nlohmann_json::nlohmann_json)
folder_tests(report)
