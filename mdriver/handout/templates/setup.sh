#!/usr/bin/env bash
# Gradescope runs this once, when it builds the image. mdriver needs only a C compiler.
set -euo pipefail
if ! echo '#include <stdio.h>' | gcc -x c -fsyntax-only - 2>/dev/null; then
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends gcc libc6-dev binutils
fi
chmod +x /autograder/source/mdriver
# Submissions run as another user.
chmod 700 /autograder/source
