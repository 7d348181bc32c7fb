"""Speed-up, memory and the shares of time on large roofs. A grid of n x n bays has 8 n² members."""
import argparse
import sys
from typing import Callable

import common
from common import Run

STOPPED = 4
Sizer = Callable[[int], int]  # gives the bays to use for the bays of the full-size case


def members(run: Run) -> int:
    return sum(run.by_rank("members"))


def print_memory(runs: list[Run]) -> None:
    common.print_table(
        ["members", "ranks", "steps", "iterations", "seconds", "GB, all ranks", "kB a member"],
        ([members(run), run.summary["ranks"], run.analysis["steps"], run.analysis["iterations"],
          run.wall, peak_bytes(run) / 1e9, peak_bytes(run) / 1e3 / members(run)] for run in runs))


def peak_bytes(run: Run) -> int:
    """The profile is written before the report, so the largest rank is taken from the system."""
    peaks = sorted(run.by_rank("peak_bytes"))
    return sum(peaks[:-1]) + max(peaks[-1], run.peak_bytes)


def speedup(size: Sizer, _ranks: int) -> None:
    """Two ranks against one, as whole processes: the medians of three runs each, in turn."""
    model = common.elastic_grid(size(60))
    pairs = [[common.hone_run(model, ranks) for ranks in (1, 2)] for _ in range(3)]
    one, two = map(common.median_run, zip(*pairs))
    common.print_table(["members", "1 rank, s", "2 ranks, s", "ratio"],
                       [[members(one), one.wall, two.wall, one.wall / two.wall]])


def memory(size: Sizer, ranks: int) -> None:
    """Peak memory of a rigid grid."""
    print_memory([common.hone_run(common.elastic_grid(size(190)), ranks)])


def million(size: Sizer, ranks: int) -> None:
    """Three nonlinear steps of a pinned grid."""
    print_memory([common.hone_run(common.elastic_grid(size(354), "pinned", steps=3), ranks)])


def collapse(name: str, bays: int, ends: str, ranks: int, first_stop: float = 0) -> None:
    """Takes a roof on columns past its peak; with `first_stop`, in attempts that double in time."""
    model = common.generate(name, "grid", "--bays", f"{bays}x{bays}", "--ends", ends,
                            "--columns", min(10, bays // 2), "--steps", 25)
    runs: list[Run] = []
    while not runs or runs[-1].code == STOPPED:
        limit = ["--walltime", f"{first_stop * 2**len(runs):g}s"] if first_stop else []
        runs.append(common.hone_run(model, ranks, limit + ["--resume"] * bool(runs),
                                    expect=(0, STOPPED)))
    last, result = runs[-1], runs[-1].analysis
    common.print_table(
        ["members", "ranks", "resumes", "steps", "iterations", "peak factor", "last factor",
         "seconds", "GB, all ranks"],
        [[members(last), ranks, len(runs) - 1, result["steps"], result["iterations"],
          result["peak_factor"], result["factor"], sum(run.wall for run in runs),
          max(map(peak_bytes, runs)) / 1e9]])
    if not result["factor"] < result["peak_factor"]:
        sys.exit("The roof did not pass its peak.")
    if first_stop and len(runs) == 1:
        sys.exit("The run ended before its first checkpoint.")


def resume(size: Sizer, ranks: int) -> None:
    """A pinned roof past its peak, through checkpoints."""
    collapse("resumed", size(50), "pinned", ranks, first_stop=10 * (size(50) / 50)**2)


def roof(size: Sizer, ranks: int) -> None:
    """A rigid roof past its peak."""
    collapse("large-roof", size(100), "rigid", ranks)


def shares(size: Sizer, ranks: int) -> None:
    """Where the whole process's time goes, at two sizes a factor of ten apart."""
    rows = []
    for bays in (32, 100):
        run = common.hone_run(common.elastic_grid(size(bays)), ranks)
        kernel, solver = run.phases["members"], run.phases["factor"] + run.phases["solve"]
        rows.append([members(run), run.analysis["iterations"], run.wall,
                     *(f"{part / run.wall:.1%}"
                       for part in (kernel, solver, run.wall - kernel - solver)),
                     1e6 * (run.wall - solver) / members(run) / run.analysis["iterations"]])
    common.print_table(["members", "iterations", "seconds", "member kernel", "sparse solver",
                        "the rest", "µs a member and iteration outside the solver"], rows)


def solvers(size: Sizer, ranks: int) -> None:
    """The presets in config/solvers against the default, on one step of a rigid grid."""
    model = common.elastic_grid(size(120), steps=1)
    runs = {"default": common.hone_run(model, ranks)}
    for preset in sorted((common.ROOT / "config" / "solvers").glob("*.txt")):
        runs[preset.stem] = common.hone_run(model, ranks, ["-options_file", preset])
    common.print_table(["solver", "members", "GB, all ranks", "CPU seconds", "load factor"],
                       ([name, members(run), peak_bytes(run) / 1e9, run.cpu,
                         f"{run.analysis['factor']:.8g}"] for name, run in runs.items()))


CASES = {case.__name__: (case, ranks) for case, ranks in (
    (speedup, 2), (memory, 1), (million, 2), (resume, 2), (roof, 2), (shares, 1), (solvers, 1))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="a factor on the bays each way")
    parser.add_argument("--ranks", type=int, help="in place of each case's own")
    options = common.parse_cases(parser, CASES)
    print(f"On {common.hardware()}:\n")
    for name in options.cases:
        case, ranks = CASES[name]
        print(f"{name}: {case.__doc__}", flush=True)
        case(lambda bays: max(4, round(bays * options.scale)), options.ranks or ranks)


if __name__ == "__main__":
    main()
