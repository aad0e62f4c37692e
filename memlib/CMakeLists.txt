set(sources heap.cpp heap_kind.cpp c_interface.cpp kinds/giant.cpp kinds/pages.cpp)
driver_library(memlib SOURCES ${sources})
runner_objects(memlib_for_runner ${sources})
folder_tests(memlib)
