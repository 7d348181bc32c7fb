#!/bin/bash
# Optimises a shape: many solves of a small model, which suit one node and a long limit.
#   sbatch jobs/slurm/optimise.sbatch shell.yaml
#SBATCH --job-name=hone-optimise
#SBATCH --ntasks=8
#SBATCH --nodes=1
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/slurm/scheduler.sh
. "${HONE_JOBS:=jobs}/slurm/scheduler.sh" || exit
attempt_model "${1:?give the model}"
