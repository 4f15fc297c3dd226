#!/bin/bash
# The table and report of a sweep. The log holds the table.
#
#     sbatch [sbatch options] report.sbatch OUTPUT [options of splashdown report]
#
#SBATCH --job-name=splashdown-report
#SBATCH --ntasks=1
#SBATCH --mem=4G
#SBATCH --time=30
#SBATCH --output=splashdown-report-%j.log

# Lines such as "module load" go here.
splashdown=(splashdown)

output=${1:?usage: sbatch report.sbatch OUTPUT}
shift
exec "${splashdown[@]}" report "--out=$output" "$@" -- "$output"
