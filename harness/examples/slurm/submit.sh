#!/usr/bin/env bash
# Usage: submit.sh [--missing] SHARDS DIR PROGRAM COMMAND [ARGUMENT...]
#        submit.sh 32 night nandrig gate ci/gate.json
#
# Submits a job array that runs the command into DIR/shard-I, and a job that then merges the shards
# into DIR/merged. It prints the id of the merge job, whose exit status is the verdict. --missing
# submits only the shards that have not ended.
#
# Every node must see the working folder. CPUS (1) is the cores of each shard, and sbatch's own
# variables, such as SBATCH_PARTITION and SBATCH_TIMELIMIT, set the rest.
set -euo pipefail

usage() {
    echo "Usage: $0 [--missing] SHARDS DIR PROGRAM COMMAND [ARGUMENT...]" >&2
    exit 2
}

# A finding is for the merge to judge, so a task fails only if it must run again.
run_shard() {
    local number=$SLURM_ARRAY_TASK_ID
    "$program" "$1" --shard "$number/$shards" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
        --out "$folder/shard-$number" "${@:2}" || [ $? -eq 1 ]
}

run_merge() {
    local number folders=()
    for number in $(seq "$shards"); do
        folders+=("$folder/shard-$number")
    done
    exec "$program" merge --out "$folder/merged" -- "${folders[@]}"
}

# job NAME LOG SBATCH_ARGUMENT...: prints the job's id, without its cluster's name.
job() {
    sbatch --parsable --job-name="$1" --output="${folder//%/%%}/logs/$2" "${@:3}" | cut -d';' -f1
}

submit() {
    local number tasks='' array after=()
    mkdir -p -- "$folder/logs"
    rm -f -- "$folder"/merged/{result.json,junit.xml,index.html,summary.md}
    for number in $(seq "$shards"); do
        [ "$mode" = --missing ] || rm -f -- "$folder/shard-$number/shard.json"
        [ -f "$folder/shard-$number/shard.json" ] || tasks+=${tasks:+,}$number
    done
    if [ -n "$tasks" ]; then
        array=$(job nandrig-shard shard-%a.log --array="$tasks" --requeue \
            --cpus-per-task="${CPUS:-1}" "$0" --as-shard "$shards" "$folder" "$program" "$@")
        # After a task that was killed, afterok would wait for ever; the merge names it instead.
        after=(--dependency="afterany:$array")
    fi
    job nandrig-merge merge.log "${after[@]}" "$0" --as-merge "$shards" "$folder" "$program" "$@"
}

mode=
[[ ${1:-} != --* ]] || { mode=$1 && shift; }
[[ $# -ge 4 && $1 =~ ^[1-9][0-9]*$ ]] || usage
shards=$1 folder=$2 program=$3
shift 3

case $mode in
'' | --missing) submit "$@" ;;
--as-shard) run_shard "$@" ;;
--as-merge) run_merge ;;
*) usage ;;
esac
