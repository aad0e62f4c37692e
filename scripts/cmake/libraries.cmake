# The system's libraries, as system::NAME. Where their static forms are installed, mdriver is linked with
# those, so that a copy runs on an autograder or a student's machine that has none of them.

find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_path(TOML_HEADERS toml++/toml.h REQUIRED)

# Each library, followed by those that its static form may need.
set(archive archive nettle b2 acl zstd lz4 lzma bz2 z)
set(seccomp seccomp)
set(xxhash xxhash)
set(yaml yaml)
set(z z)
set(libraries archive seccomp xxhash yaml z)

set(static ${MDRIVER_STATIC})
if(MDRIVER_SANITIZE)
    set(static OFF)
endif()
# Which libraries those need differs between distributions, so the link is tried.
if(static)
    foreach(library IN LISTS libraries)
        foreach(name IN LISTS ${library})
            find_library(static_${name} lib${name}.a)
            if(static_${name})
                list(APPEND static_${library}_files ${static_${name}})
            endif()
        endforeach()
        list(APPEND all_static_files ${static_${library}_files})
    endforeach()
    if(NOT MDRIVER_LINKS_STATICALLY)
        try_compile(MDRIVER_LINKS_STATICALLY ${PROJECT_BINARY_DIR}/static_link ${CMAKE_CURRENT_LIST_DIR}/static_link.c
            LINK_OPTIONS -static -Wl,--gc-sections LINK_LIBRARIES ${all_static_files} Threads::Threads
            OUTPUT_VARIABLE static_link_output)
    endif()
    if(NOT MDRIVER_LINKS_STATICALLY)
        file(WRITE ${PROJECT_BINARY_DIR}/static_link.log "${static_link_output}")
        message(WARNING "The libraries cannot be linked statically (see static_link.log), so mdriver will run "
            "only where they are installed")
        set(static OFF)
    endif()
endif()

foreach(library IN LISTS libraries)
    add_library(system::${library} INTERFACE IMPORTED)
    if(static)
        target_link_libraries(system::${library} INTERFACE ${static_${library}_files})
    else()
        find_library(shared_${library} ${library} REQUIRED)
        target_link_libraries(system::${library} INTERFACE ${shared_${library}})
    endif()
endforeach()
if(static)
    # It drops the formats that are not used, which need many more libraries.
    target_link_options(system::archive INTERFACE -Wl,--gc-sections)
endif()

function(link_statically target)
    if(static)
        target_link_options(${target} PRIVATE -static)
    endif()
endfunction()
