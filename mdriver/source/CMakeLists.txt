driver_library(source COLD USES support)
