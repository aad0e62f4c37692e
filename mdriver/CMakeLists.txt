# From the bottom layer up. A folder may use only those before it.
foreach(folder support trace course lab sandbox capture runner build judge heapcheck diagnose explain evaluate report roster grade handout cli fuzz testing)
    add_subdirectory(${folder})
endforeach()
