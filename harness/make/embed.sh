#!/bin/sh
# Usage: embed.sh FILE...
# Prints the C source of nr_built_in_scripts, which holds those files under those paths.
set -eu

echo '#include "lua/campaign.h"'
echo 'const nr_script nr_built_in_scripts[] = {'
for file in "$@"; do
    size=$(wc -c <"$file")
    echo "{\"$file\", \"\""
    od -A n -v -t o1 "$file" | sed 's/ /\\/g; s/.*/"&"/'
    echo ", $size},"
done
echo '{0}};'
