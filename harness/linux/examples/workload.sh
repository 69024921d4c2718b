# shellcheck shell=sh
# Replaces a file of settings. Take away the syncs, and check.sh finds them lost.
seq "$SEED" $((SEED + 40000)) >settings.new
sync settings.new
echo "$SEED" >"$NOTES/saving"
mv settings.new settings
sync .
echo "$SEED" >"$NOTES/saved"
