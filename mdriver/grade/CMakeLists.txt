file(GLOB sources CONFIGURE_DEPENDS *.cpp)
driver_library(grade SOURCES ${sources} USES evaluate report system::yaml)
folder_tests(grade)
