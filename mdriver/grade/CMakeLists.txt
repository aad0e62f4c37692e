driver_library(grade COLD USES evaluate report system::yaml)
folder_tests(grade)
