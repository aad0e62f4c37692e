set(sources heap.cpp c_interface.cpp)
driver_library(memlib SOURCES ${sources})
runner_objects(memlib_for_runner ${sources})
folder_tests(memlib)
