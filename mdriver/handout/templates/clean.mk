
clean:
	rm -f mdriver $(OTHER_DRIVERS)
.PHONY: clean
