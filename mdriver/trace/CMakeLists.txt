file(GLOB sources CONFIGURE_DEPENDS *.cpp)
driver_library(trace SOURCES ${sources} USES support)
embed_folder(trace traces ${PROJECT_SOURCE_DIR}/traces *.rep)
folder_tests(trace)
