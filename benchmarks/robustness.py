"""Takes seeded structures past their peaks with default settings, and counts those that get there.

A structure is sized up as a user would: a linear run shows what moves most, and at what
displacement the first member yields or reaches its buckling load. That freedom is then driven to a
multiple of it, further if the peak has not been left behind by then.
"""
import argparse
import math
from dataclasses import dataclass
from typing import Any, Optional, Sequence

import common
from structures import plausible_structure

STEPS = 50
REACHES = (6, 20, 60)  # times the displacement at first distress


@dataclass
class Outcome:
    seed: int
    title: str
    model: dict[str, Any]
    run: common.Run
    passed: bool


def size_up(name: str, model: dict[str, Any]) -> tuple[int, str, float]:
    """The node and freedom that move most, and their displacement at first distress."""
    watch = [f"{node[0]}.{dof}" for node in model["nodes"] for dof in ("ux", "uz")]
    analyses = [{"name": "first", "type": "linear", "load": "p", "watch": watch},
                {"name": "mode", "type": "buckling", "load": "p", "modes": 1}]
    run = common.hone_run(common.write_model(f"{name}-sizing", {**model, "analyses": analyses}))
    linear, buckling = run.summary["analyses"].values()
    item, move = max(linear["watch"].items(), key=lambda pair: float(f"{abs(pair[1]):.6g}"))
    node, dof = item.split(".")
    return int(node), dof, move * min(1 / linear["utilisation"]["value"], buckling["factors"][0])


def peak_left_behind(run: common.Run) -> float:
    """The first peak from which the load falls to 80%, or stays lower to thrice its displacement.

    NaN if there is none. Far beyond it a hanging structure may carry more, which is no peak.
    """
    table, control = run.table(), run.analysis["control"]
    peak, at = 0.0, math.inf
    for factor, move in zip(table["factor"], table[f"{control['node']}.{control['dof']}"]):
        if factor > peak:
            peak, at = factor, abs(move)
        elif peak > 0 and (factor <= 0.8 * peak or abs(move) >= 3 * at):
            return peak
    return math.nan


def collapse(seed: int, control: Optional[str] = None, options: Sequence[str] = ()) -> Outcome:
    """One seed in four goes under arc length, unless `control` is given."""
    name, model = f"seed-{seed}", plausible_structure(seed)
    node, dof, distress = size_up(name, model)
    for reach in REACHES:
        model["analyses"] = [{
            "name": "a", "type": "nonlinear", "load": "p", "node": node, "dof": dof,
            "control": control or ("displacement" if seed % 4 else "arclength"),
            "to": reach * distress, "steps": STEPS}]
        run = common.hone_run(common.write_model(name, model), options=options, expect=(0, 3, 4))
        passed = not math.isnan(peak_left_behind(run))
        if passed or run.code != 0:
            break
    return Outcome(seed, model["title"], model, run, passed)


def peak_change(outcome: Outcome, steps: int, ranks: int) -> float:
    model = {**outcome.model, "analyses": [{**outcome.model["analyses"][0], "steps": steps}]}
    again = common.hone_run(common.write_model(f"seed-{outcome.seed}-again", model), ranks,
                            expect=(0, 3))
    change = abs(peak_left_behind(again) / peak_left_behind(outcome.run) - 1)
    return math.inf if math.isnan(change) else change


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--control", choices=["displacement", "arclength"])
    parser.add_argument("--steps", action="store_true", help="again with four times the steps")
    parser.add_argument("--ranks", type=int, help="again on this many ranks")
    parser.add_argument("--walltime", default="60s", help="a longer run counts as stuck")
    options = parser.parse_args()

    outcomes, changes = [], {"four times the steps": [0.0], f"{options.ranks} ranks": [0.0]}
    for seed in range(options.first, options.first + options.count):
        outcome = collapse(seed, options.control, ("--walltime", options.walltime))
        outcomes.append(outcome)
        result, notes = outcome.run.analysis, ""
        for label, wanted, steps, ranks in zip(changes, (options.steps, options.ranks),
                                               (4 * STEPS, STEPS), (1, options.ranks)):
            if wanted and outcome.passed:
                changes[label].append(peak_change(outcome, steps, ranks))
                notes += f", {changes[label][-1]:.2%} with {label}"
        verdict = "past the peak" if outcome.passed else "SHORT" if outcome.run.code else "no peak"
        print(f"{seed}: {verdict}, exit {outcome.run.code}, {result['steps']} steps, "
              f"{result['iterations']} iterations, {outcome.run.cpu:.1f} s{notes} "
              f"({outcome.title})", flush=True)

    checks = [outcome.run.analysis["checks"] for outcome in outcomes if outcome.run.code != 4]
    common.print_table(["measure", "value"], [
        ["seeds", len(outcomes)],
        ["past the peak", sum(outcome.passed for outcome in outcomes)],
        ["finished without leaving a peak behind",
         sum(not outcome.passed and outcome.run.code == 0 for outcome in outcomes)],
        ["ended with exit 3", sum(outcome.run.code == 3 for outcome in outcomes)],
        ["worst balance of reactions", f"{max(check['reactions'] for check in checks):.0e}"],
        ["worst balance of energy", f"{max(check['energy'] for check in checks):.1e}"],
        *([f"worst change of the peak with {label}", f"{max(values):.3%}"]
          for label, values in changes.items() if len(values) > 1)])


if __name__ == "__main__":
    main()
