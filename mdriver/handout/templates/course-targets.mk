
# Every other target is still the course's own. Its Makefile is told to leave ./mdriver as it is.
COURSE := VPATH=@ATTIC@ CPATH=@ATTIC@ $(MAKE) --no-print-directory -f @ATTIC@/@MAKEFILE@ $(addprefix -o ,mdriver $(OTHER_DRIVERS))
.SUFFIXES:
Makefile: ;
%: mdriver
	+@$(COURSE) $@

clean:
	-+@$(COURSE) clean
	rm -f mdriver $(OTHER_DRIVERS)
.PHONY: clean
