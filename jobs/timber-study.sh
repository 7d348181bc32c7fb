#!/bin/bash
# Kumakawa's study of a timber lattice shell: rigid joints and three bolted ones, each shaped for
# the three objectives. It prints the buckling loads in kN a joint; docs/optimisation.md has them
# beside the thesis's. Run it again to go on after a stop.
#   jobs/timber-study.sh [FOLDER]
#
#   HONE         the program; hone on PATH, or else build/hone
#   LAUNCH       its launcher, such as "mpiexec -n 2"
#   ITERATIONS   the most for each optimisation; 200
set -euo pipefail

: "${HONE:=$(command -v hone || echo "$PWD/build/hone")}" "${ITERATIONS:=200}"
read -ra launcher <<<"${LAUNCH:-}"
folder=${1:-timber-study.out}
objectives=(buckling knockdown critical)
load=16 # kN a joint, for a factor of 1

# The thesis's drawings of the bolts are not at hand, so each joint has the stiffness, in kN m a
# radian, that gives the knockdown factor of its table 3.22.
joints=(rigid bolts16 bolts12 bolts6)
declare -A stiffness=([bolts16]=57960 [bolts12]=37130 [bolts6]=15960)

write_model() {
  local ends=bolted objective
  [[ $1 == rigid ]] && ends=rigid
  "$HONE" generate shell --ends $ends --divisions 2 |
    sed -e "s/{ry: [0-9.]*}/{ry: ${stiffness[$1]:-}}/" -e '/^analyses:/,$d'
  echo "analyses:"
  for objective in "${objectives[@]}"; do
    cat <<END
- name: $objective
  type: optimize
  load: dead
  objective: $objective
  surface: {controls: [7, 7], degree: 3}
  symmetry: [x, y]
  z: [0, 30]
  allowable: {ft: 12800, fc: 11200, fb: 16500}
  max_iterations: $ITERATIONS
END
  done
}

# From the verdicts: the given shape, then the best for each objective.
print_rows() {
  grep -oE '"(first|last) shape: [^"]*' "$folder/$1.out/summary.json" | tr -d , |
    awk -v joint="$1" -v load=$load -v names="given ${objectives[*]}" '
      BEGIN { split(names, shapes) }
      NR == 1 || /last/ { printf "| %s | %s | %.0f | %.0f | %.0f | %.1f |\n", joint, shapes[++row],
                                 load * $5, load * $8, load * $10, $NF }'
}

mkdir -p "$folder"
for joint in "${joints[@]}"; do
  write_model "$joint" >"$folder/$joint.yaml"
  "${launcher[@]}" "$HONE" run "$folder/$joint.yaml" --resume >&2
done
echo "| joints | shape | linear | knocked down | critical | top, m |"
echo "|---|---|---|---|---|---|"
for joint in "${joints[@]}"; do
  print_rows "$joint"
done
