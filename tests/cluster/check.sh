#!/usr/bin/env bash
# Usage: check.sh BUILD_DIR, as an absolute path, under slurm.sh.
# Runs a gate as a job array, kills a task, runs that again, and compares with one machine's files.
set -euo pipefail

BUILD=$1
ROOT=$(realpath "$(dirname "$0")/../..")
SHARDS=3
# shellcheck source=tests/cli/checks.sh
. "$ROOT/tests/cli/checks.sh"

# await COMMAND...
await() {
    local deadline=$((SECONDS + 600))
    until "$@"; do
        [ $SECONDS -lt $deadline ] || fail "no end of waiting for: $*"
        sleep 0.2
    done
}

queue_is_empty() {
    local jobs
    jobs=$(squeue --noheader) && [ -z "$jobs" ]
}

submit() {
    "$ROOT/harness/examples/slurm/submit.sh" "$@" $SHARDS 'the night' "$BUILD/nandrig" gate gate.json
}

# ends_with STATUS JOB
ends_with() {
    await queue_is_empty
    scontrol show job "$2" >shown
    has shown "ExitCode=$1:0"
}

cat >stall.lua <<'END'
for i = 1, 3 do
    case("case " .. i, function()
        if i == 2 and os.getenv("STALL") then
            io.open("stalled", "w"):close()
            os.execute("sleep 600")
        end
    end)
end
END
cat >gate.json <<END
{ "format": "nandrig-gate", "version": 1, "baseline": "baseline.json",
  "steps": [
    { "command": "conform", "part": "F50L4G41XB" },
    { "command": "run", "files": ["stall.lua"], "time-limit": "10min" },
    { "command": "qualify", "target": "ref", "part": "KFG1G16Q2C", "seed": "1..4" },
    { "command": "powercut", "target": "$BUILD/examples/naive_store.so", "part": "F50L4G41XB",
      "cuts": 60 },
    { "command": "project", "part": "all" } ] }
END

ss --no-header --listening --numeric --tcp --udp | awk '{ print $5 }' >listening
has listening 127.0.0.1:
if grep -v '^127\.' listening; then
    fail "a daemon listens beyond loopback"
fi

echo "One machine: the gate, in which a naive store loses data"
exits 1 nandrig gate gate.json --update-baseline
exits 1 nandrig gate gate.json --out whole
has stdout powercut.not-atomic

echo "Slurm: $SHARDS shards, of which the second is killed"
merge=$(STALL=1 submit)
await test -e stalled
scancel "$(squeue --noheader --array --name=nandrig-shard --format=%i | grep '_2$')"
ends_with 2 "$merge"
has 'the night/logs/merge.log' "shard 2/$SHARDS is missing"
[ ! -e 'the night/merged/result.json' ]

echo "Slurm: that shard again, and the merge"
touch resubmitted
merge=$(submit --missing)
ends_with 1 "$merge"
[ "$(find 'the night' -maxdepth 2 -name shard.json -newer resubmitted)" = 'the night/shard-2/shard.json' ]
diff -r whole 'the night/merged'
echo "cluster-check: all $(find whole -type f | wc -l) files are as one machine wrote them"
