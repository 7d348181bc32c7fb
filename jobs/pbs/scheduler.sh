# shellcheck shell=bash
# PBS's side of attempt.sh, for OpenPBS and PBS Professional.
# shellcheck source=jobs/attempt.sh
. "$HONE_JOBS/attempt.sh"

# qstat folds a long value onto lines that start with a tab.
job_attribute() {
  qstat -f "$PBS_JOBID" | sed -z 's/\n\t//g' | sed -n "s/^ *$1 = //p"
}

time_left() { job_attribute Resource_List.walltime; }
attempt_number() { echo "${HONE_ATTEMPT:-1}"; }

# Submits the running script with this job's resources. An array's task goes on as an array of one:
# a range must have two ends, so its step leaves out the second.
resubmit() {
  local account task=${PBS_ARRAY_INDEX-}
  account=$(job_attribute Account_Name)
  HONE_ATTEMPT=$(($(attempt_number) + 1)) qsub -V -q "${PBS_O_QUEUE:-$PBS_QUEUE}" \
    -l "select=$(job_attribute Resource_List.select)" -l "walltime=$(time_left)" \
    ${account:+-A "$account"} ${task:+-J "$task-$((task + 1)):2"} "$0"
}
