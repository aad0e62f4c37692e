driver_library(roster COLD USES detect system::yaml)
folder_tests(roster)
