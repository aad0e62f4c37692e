#!/usr/bin/env perl
# mdriver does this script's old work itself. This keeps `./driver.pl -A` and the like working.
system("make", "-s") == 0 or exit 3;
exec "./mdriver", @ARGV;
