# shellcheck shell=bash
# What every job script shares: one attempt within the time limit, then another if it stopped early.
# The scheduler's own file defines time_left, attempt_number and resubmit.
#
#   HONE            the program; hone on PATH, or else build/hone
#   MPIEXEC         its launcher; mpiexec, which takes the ranks from the scheduler
#   HONE_OPTIONS    more options for `hone run`
#   HONE_MARGIN     seconds kept back for the last step and its checkpoint; a tenth of the limit
#   HONE_ATTEMPTS   the most attempts; 20

: "${HONE:=$(command -v hone || echo "$PWD/build/hone")}" "${MPIEXEC:=mpiexec}"
export HONE MPIEXEC OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1

# [[DAYS-]HOURS:]MINUTES:SECONDS in seconds. Fails on anything else, such as UNLIMITED.
in_seconds() {
  [[ $1 =~ ^((([0-9]+)-)?([0-9]+):)?([0-9]+):([0-9]+)$ ]] || return 1
  local part=("${BASH_REMATCH[@]}")
  echo $((((10#0${part[3]} * 24 + 10#0${part[4]}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
}

# A scheduler signals only the job's shell, so SIGUSR1 is passed on from here.
run_passing_signals() {
  local child code signalled=true
  "$@" &
  child=$!
  trap 'signalled=true; kill -USR1 "$child"' USR1
  while $signalled; do
    signalled=false
    wait "$child" && code=0 || code=$?
  done
  trap '' USR1
  return "$code"
}

# Runs a command that takes --resume and --walltime, and ends the job with its exit code.
attempt() {
  local left limit=() code=0
  if left=$(in_seconds "$(time_left)"); then
    left=$((left - ${HONE_MARGIN:-$((left / 10))}))
    limit=(--walltime "$((left > 1 ? left : 1))s")
  fi
  run_passing_signals "$@" --resume "${limit[@]}" || code=$?
  if ((code == 4 && $(attempt_number) < ${HONE_ATTEMPTS:-20})); then
    echo "Attempt $(attempt_number) stopped at a checkpoint; submitting the next."
    resubmit || echo "The scheduler refused. Submit the same job again to go on." >&2
  elif ((code == 4)); then
    echo "Still unfinished after $(attempt_number) attempts. Submit the same job again to go on." >&2
  fi
  exit "$code"
}

attempt_model() {
  local launcher options
  read -ra launcher <<<"$MPIEXEC"
  read -ra options <<<"${HONE_OPTIONS-}"
  attempt "${launcher[@]}" "$HONE" run "$1" "${options[@]}"
}

# The model on line $2 of list $1.
attempt_listed_model() {
  local model
  model=$(sed -n "$2p" "$1" | tr -d '\r')
  [[ -n $model ]] || { echo "$1 has no model on line $2" >&2 && exit 2; }
  attempt_model "$model"
}

# Scaling on 1, 2, 4, ... ranks up to $1. Further arguments go to benchmarks/scaling.py.
attempt_scaling() {
  local most=$1 ranks counts=()
  shift
  for ((ranks = 1; ranks < most; ranks *= 2)); do counts+=("$ranks"); done
  export HONE_BENCH_DIR=${HONE_BENCH_DIR:-$PWD/scaling.out}
  attempt "${PYTHON:-python3}" "$HONE_JOBS/../benchmarks/scaling.py" "$@" \
    --cores "$most" --ranks "${counts[@]}" "$most"
}
