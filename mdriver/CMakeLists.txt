# From the bottom layer up. A folder may use only those before it.
foreach(folder support trace sandbox capture course runner source toolchain judge score detect
        analysis/layout analysis/blame analysis/losses analysis/search evaluate report roster grade handout cli fuzz testing)
    add_subdirectory(${folder})
endforeach()
