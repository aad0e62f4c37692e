
clean:
	rm -f mdriver
.PHONY: clean
