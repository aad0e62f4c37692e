driver_library(search COLD USES judge)
