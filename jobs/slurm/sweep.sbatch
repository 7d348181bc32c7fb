#!/bin/bash
# Runs the models that a file lists, one a line, as an array with a task for each line.
#   sbatch --array=1-12 jobs/slurm/sweep.sbatch models.txt
#SBATCH --job-name=hone-sweep
#SBATCH --ntasks=4
#SBATCH --nodes=1
#SBATCH --time=01:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/slurm/scheduler.sh
. "${HONE_JOBS:=jobs}/slurm/scheduler.sh" || exit
attempt_listed_model "${1:?give the list of models}" "${SLURM_ARRAY_TASK_ID:?give --array}"
