"""Runs `collapse` on seeded structures, with a load and nothing else, and counts those that finish.

Each is run again in far shorter steps, to see how much its factor depends on them.
"""
import argparse
import math
from typing import Any, Optional

import common
from real_structures import real_structure
from structures import plausible_structure

SHORT_STEPS = 0.05
AGREEMENT = 0.01
SETS = {"plain": plausible_structure, "real": real_structure}


def collapse(seed: int, ranks: int = 1, walltime: str = "10m", kind: str = "plain",
             **keys: Any) -> common.Run:
    """A run that takes longer than `walltime` counts as stuck."""
    structure = SETS[kind](seed)
    held = {"constant": "dead"} if "dead" in structure["loads"] else {}
    analysis = {"name": "a", "type": "collapse", "load": "p", **held, **keys}
    model = common.write_model(f"{kind}-{seed}", {**structure, "analyses": [analysis]})
    return common.hone_run(model, ranks, ("--walltime", walltime), expect=(0, 3, 4))


def change(first: common.Run, again: common.Run) -> float:
    factors = first.analysis["factor"], again.analysis["factor"]
    if None in factors:
        return math.inf
    return float(abs(factors[0] - factors[1]) / (factors[1] or 1))


def percent(value: Optional[float]) -> str:
    return "none" if value is None else f"{value:.3%}"


def run_set(kind: str, options: argparse.Namespace) -> None:
    finished, by_steps, by_ranks = [], [], []
    for seed in range(options.first, options.first + options.count):
        run = collapse(seed, 1, options.walltime, kind)
        result = run.analysis
        if run.code == 0:
            finished.append(result)
            again = collapse(seed, 1, options.walltime, kind, step_scale=SHORT_STEPS)
            by_steps.append(change(run, again))
        if run.code == 0 and options.ranks:
            by_ranks.append(change(run, collapse(seed, options.ranks, options.walltime, kind)))
        print(f"{seed}: exit {run.code}, {result['cause']} at {result['factor'] or math.nan:.5g}, "
              f"{percent(by_steps[-1] if run.code == 0 else None)} from short steps, mesh error "
              f"{percent(result['mesh_error'])}, {result.get('steps')} steps, "
              f"{result.get('iterations')} iterations, {len(result['warnings'])} warnings, "
              f"{run.cpu:.1f} s ({run.summary['title']})", flush=True)

    common.print_table(["measure", kind], [
        ["seeds", options.count],
        ["finished", len(finished)],
        [f"within {AGREEMENT:.0%} of short steps", sum(value <= AGREEMENT for value in by_steps)],
        ["largest change with short steps", percent(max(by_steps))],
        *([[f"largest change on {options.ranks} ranks", percent(max(by_ranks))]]
          if by_ranks else []),
        ["with a mesh error", sum(result["mesh_error"] is not None for result in finished)],
        ["worst balance of reactions",
         f"{max(result['checks']['reactions'] for result in finished):.0e}"],
        ["worst balance of energy",
         percent(max(result["checks"]["energy"] for result in finished))]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--ranks", type=int, help="again on this many ranks")
    parser.add_argument("--walltime", default="10m", help="a longer run counts as stuck")
    parser.add_argument("--set", choices=SETS, help="real has cables, temperature and offsets")
    options = parser.parse_args()
    for kind in [options.set] if options.set else SETS:
        run_set(kind, options)


if __name__ == "__main__":
    main()
