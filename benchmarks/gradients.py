"""Times the optimiser's gradients against its analyses, as the number of controls grows.

The shell's load is lopsided, so that no symmetry cuts down the variables, and the allowable
stresses are those that the given shape just meets, so that stress limits are in play.
"""
import argparse
from typing import Any

import common

TIMBER = {"ft": 12800.0, "fc": 11200.0, "fb": 16500.0}
TARGET = 5


def optimise(model: dict[str, Any], ranks: int, seconds: float, **keys: object) -> common.Run:
    """Runs the search until the first design that ends after `seconds`."""
    analysis: dict[str, object] = {"name": "shape", "type": "optimize", "load": "lopsided", **keys}
    path = common.write_model("gradients", {**model, "analyses": [analysis]})
    return common.hone_run(path, ranks, ["--walltime", f"{seconds}s"], expect=(0, 4))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bays", type=int, default=71, help="each way; 71 gives 10,224 members")
    parser.add_argument("--controls", type=int, nargs="+", default=[5, 20], help="each way")
    parser.add_argument("--seconds", type=float, default=180, help="for each search")
    parser.add_argument("--objective", default="buckling")
    parser.add_argument("--ranks", type=int, default=1)
    options = parser.parse_args()

    bays = f"{options.bays}x{options.bays}"
    model = common.read_model(common.generate("shell", "shell", "--bays", bays, "--divisions", 2))
    model["loads"] = {"lopsided": [{"nodes": "all", "fz": -1.0},
                                   {"nodes": {"x": [0, 1e6], "y": [10, 1e6]}, "fz": -0.02}]}
    used = optimise(model, options.ranks, 0.001, surface={"controls": [2, 2]},
                    allowable=TIMBER).table()["utilisation"][0]
    allowable = {name: 1.01 * used * stress for name, stress in TIMBER.items()}

    rows = []
    for controls in options.controls:
        run = optimise(model, options.ranks, options.seconds, objective=options.objective,
                       surface={"controls": [controls, controls]}, allowable=allowable)
        cost, factors = run.analysis["cost"], run.table()["factor"]
        analysis = cost["analysis_seconds"] / cost["analyses"]
        gradients = cost["gradient_seconds"] / cost["gradients"]
        rows.append([controls**2, analysis, gradients, gradients / analysis, len(factors) - 1,
                     factors[-1] / factors[0]])
    print(f"{len(model['members']):,} members, {common.hardware()}; the target is {TARGET} or less")
    common.print_table(["controls", "one analysis, s", "all gradients, s", "ratio",
                        "iterations", "gain"], rows)


if __name__ == "__main__":
    main()
