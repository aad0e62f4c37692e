driver_library(build COLD
    SOURCES build.cpp build_facts.cpp built_in.cpp cache.cpp compiler.cpp elf_file.cpp isolate.cpp
        meter.cpp workshop.cpp
    USES runner runner_files system::dw)
embed_folder(build headers ${PROJECT_SOURCE_DIR}/memlib/headers *.h)
folder_tests(build)
