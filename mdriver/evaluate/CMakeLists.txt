file(GLOB sources CONFIGURE_DEPENDS *.cpp)
driver_library(evaluate SOURCES ${sources} USES build diagnose judge)
folder_tests(evaluate)
