driver_library(course
    SOURCES c_expression.cpp c_macros.cpp c_source.cpp compiler_flags.cpp config_header.cpp editions.cpp
        lab_folder.cpp make_variables.cpp makefile.cpp setting_value.cpp settings.cpp throughputs.cpp toml.cpp
        trace_set.cpp
    USES support trace)
target_include_directories(course SYSTEM PRIVATE ${TOML_HEADERS})
embed_folder(course editions ${CMAKE_CURRENT_SOURCE_DIR}/editions *.toml)
folder_tests(course)
