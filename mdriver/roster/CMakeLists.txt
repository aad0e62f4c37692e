file(GLOB sources CONFIGURE_DEPENDS *.cpp platforms/*.cpp)
driver_library(roster COLD SOURCES ${sources} USES lab system::yaml)
folder_tests(roster)
