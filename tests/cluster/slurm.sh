#!/usr/bin/env bash
# Usage: slurm.sh SLURM_DIR COMMAND...
# Runs the command, in a scratch folder, beside a one-node Slurm. All of it lives in namespaces of
# its own: loopback is the only network there, and every process in them ends with the command.
set -euo pipefail

if [ $$ -ne 1 ]; then
    as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    exec "${as_root[@]}" unshare --net --uts --pid --fork --kill-child --mount-proc "$0" "$@"
fi

slurm=$(realpath "$1")
shift
state=$(mktemp -d /tmp/nandrig-slurm.XXXXXX)
trap 'rm -rf "$state"' EXIT
chmod 755 "$state"
export PATH=$slurm/usr/bin:$slurm/usr/sbin:$PATH:/usr/sbin:/sbin SLURM_CONF=$state/slurm.conf

# Slurm resolves no name until there is an address other than 127.0.0.1.
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo

cat >"$SLURM_CONF" <<END
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/saved
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=check Nodes=localhost Default=YES State=UP
END

# await WHAT COMMAND...
await() {
    local deadline=$((SECONDS + 60))
    while [ $SECONDS -lt $deadline ]; do
        if "${@:2}"; then
            return
        fi
        sleep 0.1
    done
    echo "slurm.sh: $1 did not come up" >&2
    tail -n 20 "$state"/*.log >&2
    exit 1
}

node_is_idle() {
    [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]
}

mkdir "$state/saved" "$state/spool" "$state/work"
(umask 077 && head -c 128 /dev/urandom >"$state/munge.key")
munged --foreground --socket="$state/munge.socket" --key-file="$state/munge.key" \
    --pid-file="$state/munged.pid" --seed-file="$state/munged.seed" >"$state/munged.log" 2>&1 &
await munged test -S "$state/munge.socket"
slurmctld-wlm -D >"$state/slurmctld.log" 2>&1 &
slurmd-wlm -D -N localhost -d "$slurm/usr/sbin/slurmstepd-wlm" >"$state/slurmd.log" 2>&1 &
await "the node" node_is_idle

cd "$state/work"
"$@" || {
    tail -n 20 "$state"/slurm*.log >&2
    exit 1
}
