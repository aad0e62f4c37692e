file(GLOB sources CONFIGURE_DEPENDS *.cpp)
driver_library(diagnose SOURCES ${sources} USES judge build)
folder_tests(diagnose)
