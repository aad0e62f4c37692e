driver_library(sandbox
    SOURCES captured_output.cpp command.cpp confinement.cpp filters.cpp landlock.cpp process.cpp
    USES support system::seccomp)
