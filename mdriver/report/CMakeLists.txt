driver_library(report
    SOURCES comparison.cpp findings_text.cpp json.cpp layout_text.cpp reasons_text.cpp run_text.cpp table.cpp
    USES judge nlohmann_json::nlohmann_json)
folder_tests(report)
