driver_library(sandbox COLD USES support system::seccomp)
