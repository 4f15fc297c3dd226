#!/bin/bash
# One campaign on one node. Near its time limit the job requeues itself, and then resumes.
#
#     sbatch [sbatch options] campaign.sbatch OUTPUT [KEY=VALUE ...]
#
# As a task of a job array, it runs that job of the sweep: see sweep.sh.
#
#SBATCH --job-name=splashdown
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem-per-cpu=900M
#SBATCH --time=240
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
#SBATCH --output=splashdown-%j.log
#SBATCH --open-mode=append

# Lines such as "module load" go here.
splashdown=(splashdown)
max_requeues=100

output=${1:?usage: sbatch campaign.sbatch OUTPUT [KEY=VALUE ...]}
shift
if [[ $output == *'${'* ]]; then
    echo 'OUTPUT must be a plain path, without ${...}, to be the same after a requeue' >&2
    exit 2
fi

job=$SLURM_JOB_ID
task=()
if [[ -n $SLURM_ARRAY_TASK_ID ]]; then
    # One task's own id is also the array's, and would requeue all of them.
    job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
    task=(--multirun --job "$SLURM_ARRAY_TASK_ID")
fi

requeue() {
    if ((${SLURM_RESTART_COUNT:-0} < max_requeues)); then
        echo "Near the time limit: requeueing job $job"
        scontrol requeue "$job" # SLURM then ends this run with SIGTERM
    fi
}
trap requeue USR1
trap 'kill -TERM "$run" 2>/dev/null' TERM

# In the background, since bash handles no signal while it runs a command.
"${splashdown[@]}" run "${task[@]}" "$@" "output=$output" &
run=$!
while kill -0 "$run" 2>/dev/null; do
    wait "$run" # returns early after a signal
done
wait "$run"
