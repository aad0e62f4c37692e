if(MDRIVER_TESTS)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp tests/*.cpp)
    list(FILTER sources EXCLUDE REGEX catch2_main)
    add_test_sources(${sources})
    target_link_libraries(mdriver_tests PRIVATE sandbox trace nlohmann_json::nlohmann_json)
    target_compile_definitions(mdriver_tests PRIVATE
        MDRIVER_PROGRAM="$<TARGET_FILE:mdriver>" MDRIVER_SOURCE="${PROJECT_SOURCE_DIR}")
    add_dependencies(mdriver_tests mdriver)
endif()
