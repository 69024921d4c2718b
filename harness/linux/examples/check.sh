# shellcheck shell=sh
# The settings are whole, and are the last that were saved, or else those being saved at the cut.
[ -e "$NOTES/saved" ] || exit 0
for note in saved saving; do
    read -r first <"$NOTES/$note"
    if seq "$first" $((first + 40000)) | cmp -s - settings; then
        exit 0
    fi
done
echo "the settings are lost"
exit 1
