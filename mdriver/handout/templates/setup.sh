#!/usr/bin/env bash
# Gradescope runs this once, when it builds the image. mdriver needs only a C compiler and binutils.
set -euo pipefail
# Gradescope may run a copy of this script from another folder.
cd "${AUTOGRADER_SOURCE:-/autograder/source}"

read -ra compilers <<<"@COMPILERS@"
can_build() {
    command -v objcopy >/dev/null || command -v llvm-objcopy >/dev/null || return 1
    for compiler in "${compilers[@]}"; do
        if command -v "$compiler" >/dev/null; then
            echo '#include <stdio.h>' | "$compiler" -x c -fsyntax-only - 2>/dev/null
            return
        fi
    done
    return 1
}

if can_build; then
    :
elif command -v apt-get >/dev/null; then
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${compilers[0]}" libc6-dev binutils
elif installer=$(command -v dnf || command -v yum); then
    "$installer" install -y "${compilers[0]}" glibc-devel binutils
else
    echo "This image has no C compiler, and no apt-get, dnf or yum to install one" >&2
    exit 1
fi
chmod +x mdriver
# Submissions run as another user.
chmod 700 .
