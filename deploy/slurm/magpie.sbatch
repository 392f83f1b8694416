#!/bin/bash
# Solves one formula on all hosts of a job, with a proof. Shortly before the time limit, the job saves
# its progress and requeues itself. See docs/deploying.md.
#
#   sbatch [SLURM OPTIONS] magpie.sbatch FORMULA DIRECTORY [MAGPIE FLAGS]
#
#SBATCH --job-name=magpie
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=8
#SBATCH --mem=16G
#SBATCH --time=4:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if (($# < 2)) || [[ -z ${SLURM_JOB_ID:-} ]]; then
  echo "usage: sbatch magpie.sbatch FORMULA DIRECTORY [MAGPIE FLAGS]" >&2
  exit 1
fi
formula=$1 directory=$2
shift 2
magpie=${MAGPIE:-magpie}
mkdir -p -- "$directory"

# Jobs may share a host, so each has its own two ports, pool and secret. The secret stays off the
# command lines, which other users can read.
host=$(uname -n)
port=${MAGPIE_PORT:-$((20000 + SLURM_JOB_ID % 5000 * 2))}
MAGPIE_SECRET=$("$magpie" secret)
export MAGPIE_SECRET
common=(--listen ":$port" --pool "slurm-$SLURM_JOB_ID" --workers "$SLURM_CPUS_PER_TASK")
if ((${SLURM_MEM_PER_NODE:-0} > 0)); then
  common+=(--memory "$((SLURM_MEM_PER_NODE * 9 / 10))M")
fi

# SIGUSR1 is Slurm's warning of the time limit. SIGTERM means pre-emption, after which Slurm requeues
# the job itself, or scancel, after which nobody should. That one is not passed on: the master gets it
# from Slurm too, and a later one would cut its last save short.
master='' requeue=false
trap 'requeue=true; kill -TERM "$master" 2>/dev/null || true' USR1
trap 'requeue=false' TERM

echo "c job $SLURM_JOB_ID, start $((${SLURM_RESTART_COUNT:-0} + 1)), on $SLURM_JOB_NODELIST"
# After the loss of a host, the last start may still hold the checkpoint. A stand-by takes over from it.
"$magpie" solve "${common[@]}" --advertise "$host" --exit-codes batch --standby \
  --checkpoint "$directory/checkpoint" --proof "$directory/proof" --write "$directory/result" "$@" -- "$formula" &
master=$!

others=$((SLURM_JOB_NUM_NODES - 1))
if ((others > 0)); then
  # The run outlives a node, so one that fails must not end the rest.
  srun --nodes="$others" --ntasks="$others" --cpus-per-task="$SLURM_CPUS_PER_TASK" --exclude="$SLURMD_NODENAME" \
    --export=ALL --kill-on-bad-exit=0 --no-kill --wait=0 \
    "$magpie" node "${common[@]}" --join "$host:$port" --log-level warn &
fi

# A signal ends a wait early, while the master is still saving.
while kill -0 "$master" 2>/dev/null; do
  wait "$master" || true
done
status=0
wait "$master" || status=$?

if ((status == 75)) && $requeue; then
  echo "c the time limit is near; requeueing"
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status" # Slurm ends the nodes.
