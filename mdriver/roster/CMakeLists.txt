driver_library(roster COLD USES lab system::yaml)
