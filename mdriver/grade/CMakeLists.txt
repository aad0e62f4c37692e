driver_library(grade COLD USES evaluate report roster)
folder_tests(grade)
