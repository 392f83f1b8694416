#!/usr/bin/env bash
# Runs the Slurm recipe on a real Slurm of two hosts, has Slurm end the job in three ways, and checks the
# proof. The hosts are namespaces that reach only each other, and all state is in a temporary directory.
# Needs root, slurm-wlm, munge and iproute2.
#
#   slurm.sh MAGPIE [DRAT-CHECKER]
set -euo pipefail

# All processes end with the first of the new PID namespace, whatever happens to this script.
if (($$ != 1)); then
  exec unshare --pid --kill-child --mount-proc --net --uts bash "$0" "$@"
fi
MAGPIE=$(realpath -- "$1")
checker=${2:-}
recipe=$(realpath -- "$(dirname -- "$0")/../slurm/magpie.sbatch")
state=$(mktemp -d)
export MAGPIE SLURM_CONF=$state/slurm.conf
trap 'status=$?; cat "$state"/job.log; ((status == 0)) || tail -n 20 "$state"/slurm*.log; rm -rf -- "$state"' EXIT
trap 'exit 1' INT TERM
chmod 755 "$state"
cd "$state"

await() {
  for _ in {1..1500}; do
    if "$@"; then return; fi
    sleep 0.2
  done
  echo "waited in vain for: $*" >&2
  exit 1
}

make_hosts() {
  printf '%s\n' '127.0.0.1 localhost' '10.0.0.1 alpha' '10.0.0.2 beta' >hosts
  mount --bind hosts /etc/hosts
  hostname alpha
  unshare --net --uts sh -c 'hostname beta && touch beta.ready && exec sleep infinity' &
  on_beta=(nsenter --target "$!" --net --uts)
  await test -e beta.ready
  ip link add wire type veth peer name wire netns "$!"
  printf '%s\n' 'link set lo up' 'link set wire up' 'address add 10.0.0.1/24 dev wire' | ip -batch -
  printf '%s\n' 'link set lo up' 'link set wire up' 'address add 10.0.0.2/24 dev wire' | "${on_beta[@]}" ip -batch -
}

start_slurm() {
  mkdir controller alpha beta
  mungekey --create --keyfile munge.key
  munged --key-file "$state/munge.key" --socket "$state/munge.socket" --pid-file "$state/munge.pid" \
    --log-file "$state/munge.log" --seed-file "$state/munge.seed"
  cat >slurm.conf <<CONF
ClusterName=check
SlurmctldHost=alpha
SlurmUser=root
AuthInfo=socket=$state/munge.socket,cred_expire=10
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/%n
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd-%n.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd-%n.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=2,batch_sched_delay=0
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=alpha,beta CPUs=1 RealMemory=2048
PartitionName=normal Nodes=ALL Default=YES PriorityTier=1
PartitionName=urgent Nodes=ALL PriorityTier=2
CONF
  slurmctld
  slurmd
  "${on_beta[@]}" slurmd
}

logged() { (($(grep -c -- "$1" job.log) >= $2)); }
has_ended() { [[ -z $(squeue --noheader --jobs "$job") ]]; }
has_worked() { sed -n "/^c job $job, start $1,/,\$p" job.log | grep ' s: [1-9][0-9]* conflicts' >/dev/null; }

touch job.log
make_hosts
start_slurm
"$MAGPIE" gen miter --bits 8 -o 'the formula.cnf'
# The master only coordinates, so every lemma of the proof has crossed the network.
job=$(sbatch --parsable --nodes=2 --cpus-per-task=1 --mem=2G --time=30 --signal=B:USR1@110 --output=job.log \
  "$recipe" 'the formula.cnf' 'the run' --workers 0)

await has_worked 1
scontrol requeue "$job"
await has_worked 2
sbatch --quiet --partition=urgent --nodes=2 --output=/dev/null --wrap=true
await logged 'DUE TO PREEMPTION' 1
await has_worked 3
# Slurm sends its warning within half a minute. The node is frozen, or it would have the answer before.
scancel --signal=STOP "$job"
scontrol update JobId="$job" TimeLimit=2
await logged 'requeueing' 1
scontrol update JobId="$job" TimeLimit=30
await has_ended

scontrol show job "$job" | grep -E 'JobState=|ExitCode='
scontrol show job "$job" | grep 'JobState=COMPLETED' >/dev/null
logged '^s UNKNOWN' 3 # Each stop had the time to save.
logged 'resuming from the checkpoint' 3
grep -x 's UNSATISFIABLE' 'the run/result'
if [[ -n $checker ]]; then
  "$checker" 'the formula.cnf' 'the run/proof' | tr -d '\r' | grep -x 's VERIFIED'
else
  "$MAGPIE" check 'the formula.cnf' --proof 'the run/proof'
fi
