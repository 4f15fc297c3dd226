#!/bin/bash
# Submit a sweep as a job array, a task for each job, and a job that then builds its report.
#
#     ./sweep.sh OUTPUT algorithm=single_return,multi_return noise=low,medium,high
#
# Run it again to fly what is missing. SBATCH_PARTITION and the like reach both submissions.

# Lines such as "module load" go here.
splashdown=(splashdown)

set -e
output=${1:?usage: sweep.sh OUTPUT KEY=A,B ...}
shift
zones=()
for override; do
    [[ $override == report.zones=* ]] && zones=("--zones=${override#*=}")
done
if [[ "$output ${zones[*]}" == *'${'* ]]; then
    echo 'OUTPUT and report.zones must each be a plain path, without ${...}' >&2
    exit 2
fi
scripts=$(dirname -- "${BASH_SOURCE[0]}")

# A mistake shows here and now, and a task that never starts still has its row in the report.
jobs=$("${splashdown[@]}" run --multirun --prepare "$@" "output=$output")
printf '%s\n' "$jobs"
count=$(wc -l <<<"$jobs")

array=$(sbatch --parsable --array="0-$((count - 1))" --output=splashdown-%A_%a.log \
    "$scripts/campaign.sbatch" "$output" "$@")
array=${array%%;*}
# afterany: a sweep with a failed job needs its report most of all.
report=$(sbatch --parsable --dependency="afterany:$array" \
    "$scripts/report.sbatch" "$output" "${zones[@]}")
echo "Submitted job array $array, and job ${report%%;*} to report on it"
