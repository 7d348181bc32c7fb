# shellcheck shell=bash
# Slurm's side of attempt.sh. Requeueing keeps the job's id and every option it was submitted with.
# shellcheck source=jobs/attempt.sh
. "$HONE_JOBS/attempt.sh"

# An array's last task has the id of the whole array, so a task is named by its index.
job=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
job=${job:-$SLURM_JOB_ID}

time_left() { squeue --noheader --jobs "$job" --format %L; }
attempt_number() { echo $((${SLURM_RESTART_COUNT:-0} + 1)); }
resubmit() { scontrol requeue "$job"; }
