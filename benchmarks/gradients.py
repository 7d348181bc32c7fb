"""Times the optimiser's gradients against its analyses, as the number of controls grows.

The shell's load is lopsided, so that no symmetry cuts down the variables, and the allowable
stresses are those that the given shape just meets, so that stress limits are in play.
"""
import argparse
from typing import Any

import common

TIMBER = {"ft": 12800.0, "fc": 11200.0, "fb": 16500.0}
TARGET = 5


def optimise(model: dict[str, Any], ranks: int, **keys: object) -> dict[str, Any]:
    analysis = {"name": "shape", "type": "optimize", "load": "lopsided", **keys}
    path = common.write_model("gradients", {**model, "analyses": [analysis]})
    return common.hone_run(path, ranks).analysis


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bays", type=int, default=71, help="each way; 71 gives 10,224 members")
    parser.add_argument("--controls", type=int, nargs="+", default=[5, 20], help="each way")
    parser.add_argument("--iterations", type=int, default=4)
    parser.add_argument("--objective", default="buckling")
    parser.add_argument("--ranks", type=int, default=1)
    options = parser.parse_args()

    bays = f"{options.bays}x{options.bays}"
    model = common.read_model(common.generate("shell", "shell", "--bays", bays, "--divisions", 2))
    model["loads"] = {"lopsided": [{"nodes": "all", "fz": -1.0},
                                   {"nodes": {"x": [0, 1e6], "y": [10, 1e6]}, "fz": -0.02}]}
    used = optimise(model, options.ranks, surface={"controls": [2, 2]}, allowable=TIMBER,
                    max_iterations=0)["first"]["utilisation"]
    allowable = {name: 1.01 * used * stress for name, stress in TIMBER.items()}

    rows = []
    for controls in options.controls:
        found = optimise(model, options.ranks, surface={"controls": [controls, controls]},
                         objective=options.objective, allowable=allowable,
                         max_iterations=options.iterations)
        cost = found["cost"]
        analysis = cost["analysis_seconds"] / cost["analyses"]
        gradients = cost["gradient_seconds"] / cost["gradients"]
        rows.append([found["variables"], analysis, gradients, gradients / analysis,
                     found["final"] / found["initial"]])
    print(f"{len(model['members']):,} members, {common.hardware()}; the target is {TARGET} or less")
    common.print_table(["controls", "one analysis, s", "all gradients, s", "ratio",
                        f"gain in {options.iterations} iterations"], rows)


if __name__ == "__main__":
    main()
