
TEAM ?= $(shell id -un)
HANDINDIR ?= @HANDINDIR@
# One more than the last that was handed in.
VERSION ?= $(shell n=1; while [ -e "$(HANDINDIR)/$(TEAM)-$$n-@SOURCE@" ]; do n=$$((n + 1)); done; echo $$n)

# Only the lab's own folder is made. Any other that is missing is mistyped, or on another machine.
handin:
	@if [ "$(HANDINDIR)" = handin ]; then mkdir -p handin; elif [ ! -d "$(HANDINDIR)" ]; then \
		echo "Nothing was handed in: there is no folder $(HANDINDIR). Check HANDINDIR." >&2; exit 1; fi
	cp @SOURCE@ "$(HANDINDIR)/$(TEAM)-$(VERSION)-@SOURCE@"
.PHONY: handin
