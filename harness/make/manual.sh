#!/bin/bash
# Usage: manual.sh PROGRAM
# Prints the manual page. It is made from the program's own help, so the two cannot differ.
set -eu

program=$1
# shellcheck source=harness/cli/completion.sh
. "$(dirname "$0")/../cli/completion.sh"

# Help is laid out in columns, which .nf keeps.
verbatim() {
    echo .nf
    sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" -e 's/^\./\\\&./'
    echo .fi
}

cat <<END
.TH NANDRIG 1 "" "$("$program" --version)" "User Commands"
.SH NAME
nandrig \\- fault-injection and reliability test harness for NAND flash
.SH SYNOPSIS
.B nandrig
.I COMMAND
.RI [ FLAG ...]
.SH DESCRIPTION
nandrig models NAND chips at the bus, injects bit errors, retention loss and power cuts, and tests
your driver, FTL or file system against them.
Campaigns and targets are code, and run with your rights.
Data files never run anything.
.SH COMMANDS
END

for command in $(_nandrig_commands "$program"); do
    echo ".SS $command"
    "$program" "$command" --help | verbatim
done

cat <<'END'
.SH EXIT STATUS
0 passed, 1 findings, 2 bad usage or input, 3 nandrig itself failed.
.SH ENVIRONMENT
.TP
.B NANDRIG_CPU
portable, avx2 or avx512: the most that the ECC codecs may use.
.TP
.B NO_COLOR
Turns colour off.
.SH FILES
Under the prefix of the installation:
.TP
.I share/doc/nandrig
The manual.
.TP
.I share/nandrig/examples
A campaign, a driver and two stores to start from.
END
