driver_library(judge
    SOURCES events.cpp forgery.cpp gaps.cpp pass.cpp placement.cpp score.cpp sparse_bitset.cpp
        trace_check.cpp wording.cpp
    USES runner)
folder_tests(judge)
