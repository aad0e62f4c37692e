driver_library(evaluate
    SOURCES evaluate.cpp evaluation.cpp reasons.cpp rules.cpp timing.cpp
    USES build diagnose judge)
folder_tests(evaluate)
