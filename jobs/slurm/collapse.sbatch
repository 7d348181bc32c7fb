#!/bin/bash
# Takes one model to its end, over as many attempts as it needs.
#   sbatch jobs/slurm/collapse.sbatch roof.yaml
#SBATCH --job-name=hone-collapse
#SBATCH --ntasks=64
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/slurm/scheduler.sh
. "${HONE_JOBS:=jobs}/slurm/scheduler.sh" || exit
attempt_model "${1:?give the model}"
