# The driver builds @SOURCE@ itself, whenever it has changed. `make` only puts ./mdriver in place.

# The lab's copy for this kind of processor, else an installed one. An emulator may start a copy for another
# kind, but that cannot use this machine's compiler.
MACHINE := $(shell uname -m)
OWN := $(if $(filter @MACHINE@,$(MACHINE)),bin/mdriver,bin/mdriver-$(MACHINE))
mdriver:
	@if [ -f $(OWN) ] && chmod +x $(OWN) && $(OWN) --version >/dev/null 2>&1; then ln -sf $(OWN) mdriver; \
	elif command -v mdriver >/dev/null; then ln -sf "$$(command -v mdriver)" mdriver; \
	else echo "This lab has no mdriver that runs on $(MACHINE). Install one, ask your teacher for $(OWN)," \
		"or use the lab's first dev container." >&2; exit 1; fi
	@for name in $(OTHER_DRIVERS); do ln -sf mdriver $$name; done
.PHONY: mdriver
