# The driver builds @SOURCE@ itself, whenever it has changed. `make` only puts ./mdriver in place.

TEAM ?= $(shell id -un)
HANDINDIR ?= @HANDINDIR@
# One more than the last that was handed in.
VERSION ?= $(shell n=1; while [ -e "$(HANDINDIR)/$(TEAM)-$$n-@SOURCE@" ]; do n=$$((n + 1)); done; echo $$n)

# The lab's own copy, or on another kind of processor an installed one.
mdriver:
	@chmod +x bin/mdriver
	@if bin/mdriver --version >/dev/null 2>&1; then ln -sf bin/mdriver mdriver; \
	elif command -v mdriver >/dev/null; then ln -sf "$$(command -v mdriver)" mdriver; \
	else echo "bin/mdriver does not run on this machine; install mdriver" >&2; exit 1; fi

handin:
	mkdir -p "$(HANDINDIR)"
	cp @SOURCE@ "$(HANDINDIR)/$(TEAM)-$(VERSION)-@SOURCE@"

clean:
	rm -f mdriver

.PHONY: handin clean
