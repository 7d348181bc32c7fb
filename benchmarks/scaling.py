"""Strong and weak scaling by phase, on an elastic rigid roof: tables and a plot.

Runs with more ranks than cores give counts only, since their times mean nothing.
"""
import argparse
import json
import math
import os
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import mean
from typing import Callable, Optional

import matplotlib.figure
import numpy as np

import common

PHASES = ["read", "partition", "members", "assembly", "factor", "solve", "output"]
STUDIES = ["strong", "weak"]
PROJECTED_RANKS = 1000
STOPPED = 4


@dataclass
class Point:
    study: str
    ranks: int
    bays: int
    seconds: Optional[dict[str, float]]  # by phase, with "other" for the rest of the process
    members: list[int]  # this and the following are by rank
    nodes: list[int]
    ghosts: list[int]
    petsc_bytes: list[int]
    mpi_bytes: list[float]  # with the solver's and HDF5's; empty unless Open MPI counted them


def counted_bytes(file: Path) -> int:
    """What one rank sent, by Open MPI's monitor: a line for each peer, with the bytes fourth."""
    lines = [line.split() for line in file.read_text().splitlines()]
    file.unlink()
    return sum(int(words[3]) for words in lines if words[:1] == ["E"])


def measure(study: str, ranks: int, bays: int, options: argparse.Namespace) -> Point:
    print(f"{study}: {bays} x {bays} bays on {ranks} ranks", file=sys.stderr)
    timed = ranks <= options.cores
    counting = {"OMPI_MCA_mpi_yield_when_idle": "1", "OMPI_MCA_pml": "ob1,monitoring",
                "OMPI_MCA_pml_monitoring_enable": "1", "OMPI_MCA_pml_monitoring_enable_output": "3",
                "OMPI_MCA_pml_monitoring_filename": str(common.work_file("sent"))}
    run = common.hone_run(common.elastic_grid(bays, steps=options.steps), ranks,
                          environment=None if timed else counting)
    seconds = {phase: run.phases[phase] for phase in PHASES}
    seconds["other"] = max(0.0, run.wall - sum(seconds.values()))
    return Point(study, ranks, bays, seconds if timed else None, run.by_rank("members"),
                 run.by_rank("nodes"), run.by_rank("ghosts"), run.by_rank("bytes_sent"),
                 [counted_bytes(file) for file in sorted(common.WORK.glob("sent.*.prof"))])


def gather(options: argparse.Namespace) -> list[Point]:
    """Measures each point, keeping them in scaling.json so that a later attempt can go on."""
    store, start, longest = common.work_file("scaling.json"), time.monotonic(), 0.0
    wanted = [(study, ranks, options.bays if study == "strong" else
               round(options.weak_bays * math.sqrt(ranks)))
              for study in options.cases for ranks in sorted(set(options.ranks))]
    stored = json.loads(store.read_text()) if options.resume and store.exists() else []
    points = {(item["study"], item["ranks"], item["bays"]): Point(**item) for item in stored}
    for key in (key for key in wanted if key not in points):
        began = time.monotonic()
        if longest > 0 and began - start + longest > options.walltime:
            print("Stopped for lack of time; --resume goes on.")
            sys.exit(STOPPED)
        points[key] = measure(*key, options)
        store.write_text(json.dumps([asdict(point) for point in points.values()]))
        longest = max(longest, time.monotonic() - began)
    return [points[key] for key in wanted]


def print_times(points: list[Point]) -> None:
    """Efficiency is members done a second by each rank, against the first row."""
    rows, first_rate = [], None
    for point in points:
        if point.seconds:
            whole = sum(point.seconds.values())
            rate = sum(point.members) / point.ranks / whole
            first_rate = first_rate or rate
            rows.append([point.ranks, sum(point.members), *point.seconds.values(), whole,
                         f"{rate / first_rate:.0%}"])
    if rows:
        common.print_table(["ranks", "members", *PHASES, "other", "whole, s", "efficiency"], rows)


COUNTS: dict[str, Callable[[Point], float]] = {
    "members a rank": lambda point: mean(point.members),
    "most over mean": lambda point: max(point.members) / mean(point.members),
    "ghost nodes a rank": lambda point: mean(point.ghosts),
    "ghosts over own nodes": lambda point: sum(point.ghosts) / sum(point.nodes),
    "MB a rank, PETSc": lambda point: mean(point.petsc_bytes) / 1e6,
    "MB a rank, all": lambda point: mean(point.mpi_bytes or [math.nan]) / 1e6,
    "MB, busiest rank": lambda point: max(point.mpi_bytes or [math.nan]) / 1e6,
}


def project(ranks: list[int], values: list[float]) -> float:
    """Extends a power law through the points to PROJECTED_RANKS."""
    if not all(value > 0 for value in values):
        return math.nan
    law = np.polyfit(np.log(ranks), np.log(values), 1)
    return float(np.exp(np.polyval(law, np.log(PROJECTED_RANKS))))


def print_counts(points: list[Point]) -> None:
    rows: list[list[object]] = [[point.ranks, *(float(count(point)) for count in COUNTS.values())]
                                for point in points]
    # On few ranks most parts lie on the roof's edge, so only larger counts show the trend.
    if len(fitted := [point for point in points if point.ranks >= 16]) >= 3:
        rows.append([f"{PROJECTED_RANKS:,} (projected)",
                     *(project([point.ranks for point in fitted], [*map(count, fitted)])
                       for count in COUNTS.values())])
    common.print_table(["ranks", *COUNTS], rows)


def plot(studies: dict[str, list[Point]], path: Path) -> None:
    figure = matplotlib.figure.Figure(figsize=(11, 4 * len(studies)), layout="constrained")
    panels = figure.subplots(len(studies), 2, squeeze=False)
    for (times, ghosts), (study, points) in zip(panels, studies.items()):
        timed = {str(point.ranks): point.seconds for point in points if point.seconds}
        stacked = np.zeros(len(timed))
        for phase in [*PHASES, "other"]:
            heights = [seconds[phase] for seconds in timed.values()]
            times.bar(list(timed), heights, bottom=stacked, label=phase)
            stacked += heights
        times.set(title=f"{study.title()} scaling: time by phase", xlabel="ranks", ylabel="seconds")
        times.set_visible(bool(timed))
        times.legend(loc="upper left", bbox_to_anchor=(1, 1))
        ghosts.plot([str(point.ranks) for point in points],
                    [100 * COUNTS["ghosts over own nodes"](point) for point in points], "o-")
        ghosts.set(title="Ghost nodes", xlabel="ranks", ylabel="% of own nodes")
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ranks", type=int, nargs="+", default=[1, 2, 4, 8, 16, 32, 64])
    parser.add_argument("--cores", type=int, default=len(os.sched_getaffinity(0)),
                        help="the most ranks that are timed; this machine's cores")
    parser.add_argument("--bays", type=int, default=60, help="each way, for strong scaling")
    parser.add_argument("--weak-bays", type=int, default=12, help="each way, on one rank")
    parser.add_argument("--steps", type=int, default=10)
    parser.add_argument("--resume", action="store_true", help="keep the runs already made")
    parser.add_argument("--walltime", type=lambda text: float(text.rstrip("s")), default=math.inf,
                        help="seconds, after which it stops between runs with exit code 4")
    options = common.parse_cases(parser, STUDIES)
    points = gather(options)
    studies = {name: [point for point in points if point.study == name] for name in options.cases}
    for name, study in studies.items():
        print(f"{name.title()} scaling, {options.steps} steps, on {common.hardware()}:")
        print_times(study)
        print_counts(study)
    plot(studies, common.work_file("scaling.png"))
    print(f"The plot is {common.work_file('scaling.png')}")


if __name__ == "__main__":
    main()
