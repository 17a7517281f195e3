#!/bin/bash
# Runs one config as a Slurm job array, and queues the run that writes its statistics:
#
#   sbatch scripts/slurm-array.sbatch configs/binder-monte-carlo.cfg out/binders
#
# The array must count from 1, and the folder must be on a file system that all nodes share.
# If tasks are killed or time out, the last run does what they left.
#SBATCH --array=1-20
#SBATCH --cpus-per-task=4
#SBATCH --time=02:00:00
set -euo pipefail

run=("${TWISTLINE:-twistline}" run "$1" -o "$2" --threads "${SLURM_CPUS_PER_TASK:-1}")

if [ "$SLURM_ARRAY_TASK_ID" -eq 1 ]; then
    sbatch --dependency="afterany:$SLURM_ARRAY_JOB_ID" --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" \
        --time=02:00:00 --wrap "bash -c $(printf '%q' "$(printf '%q ' "${run[@]}")")"
fi
"${run[@]}" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_MAX"
