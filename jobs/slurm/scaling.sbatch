#!/bin/bash
# Strong and weak scaling on 1, 2, 4, ... ranks, up to all that the job has.
#   sbatch jobs/slurm/scaling.sbatch [options of benchmarks/scaling.py]
#SBATCH --job-name=hone-scaling
#SBATCH --ntasks=128
#SBATCH --exclusive
#SBATCH --time=02:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/slurm/scheduler.sh
. "${HONE_JOBS:=jobs}/slurm/scheduler.sh" || exit
attempt_scaling "$SLURM_NTASKS" "$@"
