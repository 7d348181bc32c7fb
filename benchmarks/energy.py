"""Times least complementary energy against a stepped analysis, on a building well into yield."""
import argparse
import itertools
from typing import Any

from common import hardware, hone_run, print_table, write_model

BAY, STOREY, STOREYS = 6.0, 3.5, 5
FLOOR_LOAD, WIND = 30.0, 33.0  # kN/m on each beam; kN on each node, for each storey below it


def building(bays: int) -> dict[str, Any]:
    """Box columns and beams. The wind is skew and stronger on one side, so the frame twists."""
    places = itertools.product(range(STOREYS + 1), range(bays + 1), range(bays + 2))
    ids = {place: number for number, place in enumerate(places, 1)}
    members: list[list[Any]] = []
    wind = []
    for (k, j, i), node in ids.items():
        if k == 0:
            continue
        for other, section in [((k - 1, j, i), "column"), ((k, j - 1, i), "beam"),
                               ((k, j, i - 1), "beam")]:
            if other in ids:
                members.append([len(members) + 1, ids[other], node, section])
        force = WIND * k * (0.8 + 0.4 * j / bays)
        wind.append({"nodes": [node], "fx": force, "fy": 0.6 * force})
    floors = {"members": [member[0] for member in members if member[3] == "beam"],
              "qz": -FLOOR_LOAD}
    return {
        "hone": 1,
        "units": {"length": "m", "force": "kN"},
        "materials": {"steel": {"law": "bilinear", "E": 2.05e8, "nu": 0.3, "fy": 3.25e5,
                                "hardening": 0.03}},
        "sections": {
            "column": {"shape": "box", "h": 0.4, "b": 0.4, "tw": 0.014, "tf": 0.014,
                       "material": "steel"},
            "beam": {"shape": "box", "h": 0.45, "b": 0.25, "tw": 0.009, "tf_top": 0.018,
                     "tf_bottom": 0.014, "material": "steel"}},
        "nodes": [[node, BAY * i, BAY * j, STOREY * k] for (k, j, i), node in ids.items()],
        "members": members,
        "supports": [{"nodes": {"z": [0, 0]}, "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}],
        "loads": {"all": [floors, *wind]},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bays", type=int, default=25, help="25 gives 10,265 members")
    parser.add_argument("--ranks", type=int, default=1)
    parser.add_argument("--steps", type=int, default=20, help="of the stepped analysis")
    options = parser.parse_args()
    model = building(options.bays)
    sway = f"{len(model['nodes'])}.ux"
    methods: dict[str, dict[str, Any]] = {
        "stepped": {"type": "nonlinear", "control": "load", "to": 1, "steps": options.steps},
        "exact": {"type": "energy"},
        "bfgs": {"type": "energy", "hessian": "bfgs"}}
    runs = {}
    for name, keys in methods.items():
        analysis = {"name": name, "load": "all", "watch": [sway], **keys}
        runs[name] = hone_run(write_model(f"energy-{name}", {**model, "analyses": [analysis]}),
                              options.ranks)
    print(f"{len(model['members']):,} members, {runs['exact'].analysis['yielded_members']:,} "
          f"yielded; {options.ranks} ranks on {hardware()}")
    print_table(["method", "iterations", "roof sway, m", "CPU, s", "CPU over stepped", "MB"],
                [[name, run.analysis["iterations"], run.analysis["watch"][sway], run.cpu,
                  run.cpu / runs["stepped"].cpu, run.peak_bytes / 1e6]
                 for name, run in runs.items()])


if __name__ == "__main__":
    main()
