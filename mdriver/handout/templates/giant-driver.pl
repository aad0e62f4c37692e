#!/usr/bin/env perl
# Prints the graded score: the index, less the deduction for failing on the emulated heap.
# Usage: ./driver.pl [-C] [-s SECONDS] [-p PENALTY]
use Getopt::Std;
getopts("AcCks:p:", \%given) or exit 2;
system("make", "-s") == 0 or exit 3;
exec "./mdriver", "-A", "--deduct", ($given{c} || $given{C} ? "-C" : ()), (defined $given{s} ? ("-s", $given{s}) : ()),
    (defined $given{p} ? ("--penalty", $given{p}) : ());
