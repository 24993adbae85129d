#!/usr/bin/env bash
# Runs the quick workflow through a one-node Slurm, and again locally, and compares the tables.
#
#     sudo bash profiles/slurm/check.sh [TARGET...]
#
# Needs Linux, root, and Debian's slurm-wlm, munge and iproute2. The daemons bind every address
# and the executor reads only Slurm's default configuration, so they get namespaces of their own:
# the machine's network, host name and /etc/slurm stay as they are, and nothing outlives the script.
# The run through Slurm starts from nothing. The local one resumes from build/quick.
set -euo pipefail
script=$(realpath "${BASH_SOURCE[0]}")
cd "$(dirname "$script")/../.."
PATH=$PATH:/usr/sbin:/sbin

if [ "${1:-}" != --inside ]; then
    for tool in unshare ip mungekey munged slurmctld slurmd sbatch; do
        command -v "$tool" > /dev/null || { echo "check.sh: $tool is not installed." >&2; exit 1; }
    done
    [ "$(id -u)" = 0 ] || { echo "check.sh: Slurm's daemons need root." >&2; exit 1; }
    [[ $PWD != *" "* ]] || { echo "check.sh: the executor needs a path with no spaces." >&2; exit 1; }
    ./run true # Installs .venv while there is still a network.
    exec unshare --net --uts --mount --pid --fork --kill-child --mount-proc \
        bash "$script" --inside "$@"
fi
shift
[ $$ = 1 ] || { echo "check.sh: --inside is for the script's own use." >&2; exit 1; }

hostname localhost
ip link set lo up
# With 127.0.0.1 alone, the resolver takes the machine to have no IPv4 address.
ip address add 127.0.0.2/8 dev lo
mount -t tmpfs -o mode=755 tmpfs /etc/slurm
mount -t tmpfs -o mode=755 tmpfs /run
mkdir -p /run/munge /run/slurm/{state,spool}

logs=$PWD/build/slurm-check
rm -rf "$logs"
mkdir -p "$logs" build/quick
mv build/quick "$logs/local"
cat > /etc/slurm/slurm.conf << EOF
ClusterName=check
SlurmctldHost=localhost
SlurmUser=root
StateSaveLocation=/run/slurm/state
SlurmdSpoolDir=/run/slurm/spool
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
# With no accounting database, a finished job must stay in the queue until Snakemake has seen it.
MinJobAge=600
JobCompType=jobcomp/filetxt
JobCompLoc=/run/slurm/jobs.txt
NodeName=localhost CPUs=$(env -u OMP_NUM_THREADS nproc) RealMemory=$(awk '/MemTotal/ {print int($2 / 1024)}' /proc/meminfo)
PartitionName=all Nodes=localhost Default=YES MaxTime=INFINITE State=UP
EOF

mungekey --create --keyfile /run/munge/key
munged --key-file /run/munge/key --seed-file /run/munge/seed --log-file /run/munge/log
slurmctld -D > "$logs/slurmctld.log" 2>&1 &
slurmd -D > "$logs/slurmd.log" 2>&1 &
until [ "$(sinfo --noheader --format %T 2> /dev/null)" = idle ]; do
    [ $SECONDS -lt 60 ] || { echo "check.sh: Slurm did not start. See $logs." >&2; exit 1; }
    sleep 1
done

export ELELIB_OFFLINE=1
./run snakemake "$@" --profile profiles/slurm --slurm-status-command squeue --slurm-no-account \
    --slurm-init-seconds-before-status-checks 5 --config scale=quick
cp /run/slurm/jobs.txt "$logs"
mv build/quick "$logs/quick"
mv "$logs/local" build/quick
./run snakemake "$@" --cores all --config scale=quick

echo "Slurm completed $(grep -c JobState=COMPLETED "$logs/jobs.txt") jobs."
./run python - "$logs/quick/data/results" build/quick/data/results << 'EOF'
import sys
from pathlib import Path

import pandas as pd


def without_timings(path):
    table = pd.read_csv(path, dtype=str)
    return table.drop(columns=table.filter(regex="^seconds$|_s$").columns).to_csv()


slurm, local = (
    {path.stem: without_timings(path) for path in Path(folder).glob("*.csv")}
    for folder in sys.argv[1:]
)
compared = sorted(slurm.keys() | local.keys())
if different := [name for name in compared if slurm.get(name) != local.get(name)]:
    sys.exit(f"Different through Slurm and locally: {', '.join(different)}.")
if not compared:
    sys.exit("There was no table to compare.")
print(f"The same through Slurm and locally, timings aside: {', '.join(compared)}.")
EOF
