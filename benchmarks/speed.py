"""hone against OpenSees, and the vector kernel against width 1, as whole processes in one run."""
import argparse
import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np

import common
from common import Run
from opensees import environment, models, translate

CASES: dict[str, Callable[[], Path]] = {
    "roof": lambda: common.generate("roof", "grid", "--bays", "10x11", "--ends", "rigid"),
    "frame": lambda: common.write_model("frame", models.frame()),
    "shell": lambda: common.write_model("shell", models.shell()),
}

# The fastest of the solvers and algorithms tried, on each of the cases.
SETTINGS = [["constraints", "Plain"], ["numberer", "Plain"], ["system", "SparseSYM"],
            ["test", "NormDispIncr", 1e-7, 60], ["algorithm", "KrylovNewton", "-maxDim", 8]]

LARGEST_GAP = 0.025  # between the curves, over the peak load


@dataclass
class Reference:
    process: common.Process
    version: str
    iterations: int
    curve: list[tuple[float, float]]  # displacement, factor


@dataclass
class Measured:
    name: str
    job: dict[str, Any]
    one_rank: Run
    two_ranks: Run
    width_one: Run
    gap: float = np.nan
    reference: Optional[Reference] = None


def run_opensees(python: Path, name: str, job: dict[str, Any]) -> Reference:
    """Translating is left out of OpenSees's time; reading its model is in hone's."""
    given, result = common.work_file(f"{name}.opensees.json"), common.work_file("opensees.json")
    given.write_text(json.dumps({**job, "settings": SETTINGS}))
    process = common.timed([python, Path(translate.__file__).with_name("run.py"), given, result],
                           given.with_suffix(".log"))
    return Reference(process, **json.loads(result.read_text()))


def curve_gap(run: Run, watch: str, curve: list[tuple[float, float]]) -> float:
    """The largest difference in load at OpenSees's displacements, over its peak load."""
    moves, factors = np.array(curve).T
    table, sense = run.table(), np.sign(moves[-1] - moves[0])
    ours = np.interp(sense * moves, sense * np.array(table[watch]), table["factor"])
    return float(np.max(np.abs(ours - factors)) / np.max(factors))


def measure(name: str, python: Optional[Path], repeats: int) -> Measured:
    print(f"{name}: running", file=sys.stderr)
    model = CASES[name]()
    job = translate.translate(common.read_model(model))
    reference = run_opensees(python, name, job) if python else None
    gaps = []

    def repeated(ranks: int, program: Path = common.HONE) -> Run:
        runs = [common.hone_run(model, ranks, program=program) for _ in range(repeats)]
        if reference:
            gaps.append(curve_gap(runs[-1], job["watch"], reference.curve))
        return common.median_run(runs)

    runs = repeated(1), repeated(2), repeated(1, common.HONE.parent / "lanes1" / "hone")
    return Measured(name, job, *runs, float(np.max(gaps or [np.nan])), reference)


def print_comparison(cases: list[Measured]) -> None:
    common.print_table(
        ["case", "OpenSees", "its time, s", "its iterations", "hone on 1 rank, s", "ratio",
         "hone on 2 ranks, s", "ratio", "hone's iterations", "gap between curves"],
        ([case.name, them.version, them.process.wall, them.iterations,
          case.one_rank.wall, them.process.wall / case.one_rank.wall,
          case.two_ranks.wall, them.process.wall / case.two_ranks.wall,
          case.one_rank.analysis["iterations"], f"{case.gap:.2%}"]
         for case in cases if (them := case.reference)))


def print_kernel(cases: list[Measured]) -> None:
    rows = []
    for case in cases:
        elements = sum(command[0] == "element" for command in case.job["structure"])
        vector, scalar = (run.phases["members"] for run in (case.one_rank, case.width_one))
        rows.append([case.name, elements,
                     1e6 * case.one_rank.wall / elements / case.one_rank.analysis["iterations"],
                     vector, scalar, scalar / vector, case.width_one.wall / case.one_rank.wall])
    common.print_table(["case", "elements", "µs an element and iteration", "vector kernel, s",
                        "width 1, s", "ratio", "ratio of whole processes"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="runs of hone; the median counts")
    parser.add_argument("--no-opensees", action="store_true", help="time hone alone")
    options = common.parse_cases(parser, CASES)
    python = None if options.no_opensees else environment.find_python()
    if not python and not options.no_opensees:
        print("No release of openseespy could be installed and loaded, so hone is timed alone.")
    cases = [measure(name, python, options.repeats) for name in options.cases]
    print(f"On {common.hardware()}:")
    if python:
        print_comparison(cases)
    print_kernel(cases)
    if apart := [case.name for case in cases if python and not case.gap <= LARGEST_GAP]:
        sys.exit(f"The curves differ by more than {LARGEST_GAP:.1%}: {', '.join(apart)}")


if __name__ == "__main__":
    main()
