# A new policy needs only its file and its name in policies.hpp.
file(GLOB policies CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
    fit/*.hpp order/*.hpp coalesce/*.hpp tags/*.hpp realloc/*.hpp)
list(TRANSFORM policies REPLACE "(.+)" "#include \"\\1\"")
list(JOIN policies "\n" includes)
file(CONFIGURE OUTPUT generated/policy_headers.hpp CONTENT "${includes}\n")
add_library(policy_headers INTERFACE)
target_include_directories(policy_headers INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/generated)

driver_library(specs SOURCES spec.cpp USES support policy_headers)
target_compile_definitions(specs PUBLIC ALLOCATORS_TALLY)

# Once to be timed, and once to count their work.
set(parts checker.cpp reference/inspect.cpp reference/reference.cpp)
set(sources ${parts}
    catalogue/catalogue.cpp catalogue/explicit.cpp catalogue/reference.cpp catalogue/segregated.cpp)
foreach(name allocators_timed allocators_counted)
    runner_objects(${name} ${sources})
    target_link_libraries(${name} PRIVATE policy_headers)
    target_compile_options(${name} PRIVATE -fstrict-aliasing)
endforeach()
target_compile_definitions(allocators_counted PUBLIC ALLOCATORS_TALLY)
target_compile_options(allocators_counted PRIVATE -Og)

driver_library(allocators SOURCES ${parts} USES specs memlib)
folder_tests(allocators)
