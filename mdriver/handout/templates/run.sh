#!/usr/bin/env bash
# PrairieLearn runs this as /grade/tests/run.sh, for each submission.
set -euo pipefail
cd "$(dirname "$0")"
# Submissions run as another user, who may read no hidden trace and write no result.
mkdir -p ../results
chown "$(id -u)" autograder ../results || true
chmod go= autograder
chmod go-w ../results
cd autograder
chmod +x mdriver
# The result tells of any failure.
./mdriver grade ../../student --platform prairielearn -o ../../results @FLAGS@ || true
