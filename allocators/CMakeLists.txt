# A new policy needs only its file and its name in policies.hpp.
file(GLOB policies CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
    fit/*.hpp order/*.hpp coalesce/*.hpp tags/*.hpp realloc/*.hpp)
list(TRANSFORM policies REPLACE "(.+)" "#include \"\\1\"")
list(JOIN policies "\n" includes)
file(CONFIGURE OUTPUT generated/policy_headers.hpp CONTENT "${includes}\n")
add_library(policy_headers INTERFACE)
target_include_directories(policy_headers INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/generated)

driver_library(specs COLD SOURCES spec.cpp USES support policy_headers)
target_compile_definitions(specs PUBLIC ALLOCATORS_TALLY)

# Here they are built to count their work. mdriver/runner builds them again, to be timed.
set(parts checker.cpp reference/inspect.cpp reference/reference.cpp)
set(sources ${parts} baseline.cpp
    catalogue/catalogue.cpp catalogue/explicit.cpp catalogue/reference.cpp catalogue/segregated.cpp)
set(allocator_sources ${sources} PARENT_SCOPE)
runner_objects(allocators_counted ${sources})
target_link_libraries(allocators_counted PRIVATE policy_headers)
target_compile_definitions(allocators_counted PUBLIC ALLOCATORS_TALLY)
target_compile_options(allocators_counted PRIVATE -Og)

driver_library(allocators SOURCES ${parts} USES specs memlib)
folder_tests(allocators)
