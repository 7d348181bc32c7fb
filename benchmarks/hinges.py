"""Takes seeded moment frames to collapse with 8 and with 64 divisions, and compares the two.

The frames have one to three bays and storeys. Plane ones have I sections or boxes, and space frames
have boxes or pipes. Beams carry line loads and point loads, and the steel hardens by 0 to 1%.
"""
import argparse
import itertools
import random
import statistics
from typing import Any

import common

TOLERANCE = 0.015


def section(draw: random.Random, shape: str, depth: float) -> dict[str, Any]:
    if shape == "pipe":
        return {"shape": "pipe", "d": depth, "t": depth / draw.uniform(15, 30), "material": "steel"}
    return {"shape": shape, "h": depth, "b": depth * draw.uniform(0.5, 1), "material": "steel",
            "tw": depth / draw.uniform(20, 30), "tf": depth / draw.uniform(14, 20)}


def moment_frame(seed: int) -> dict[str, Any]:
    draw = random.Random(seed)
    rows = draw.choice([1, 1, 2])
    bays, storeys = draw.randint(1, 4 - rows), draw.randint(1, 4 - rows)
    span, height = draw.uniform(5, 9), draw.uniform(3, 5)
    shape = draw.choice(["i", "i", "box"] if rows == 1 else ["box", "pipe"])
    places = list(itertools.product(range(bays + 1), range(rows), range(storeys + 1)))
    ids = {place: k + 1 for k, place in enumerate(places)}
    members: list[list[Any]] = []
    for (i, j, k), node in ids.items():
        for other, name in (((i, j, k + 1), "column"), ((i + 1, j, k), "beam"),
                            ((i, j + 1, k), "beam")):
            if other in ids and (k > 0 or name == "column"):
                members.append([len(members) + 1, node, ids[other], name])
    beams = [member[0] for member in members if member[3] == "beam"]
    weight = draw.uniform(0, 20)
    loads: list[dict[str, Any]] = [
        {"members": beams, "qz": -weight * draw.random() - 0.1},
        {"nodes": [ids[0, 0, k + 1] for k in range(storeys)], "fx": draw.uniform(1, 20)},
        {"nodes": [node for place, node in ids.items() if place[2] == storeys],
         "fz": -draw.choice([0, 0, 50, 200]) * draw.random()}]
    loads += [{"members": [beam], "fz": -weight * span * draw.random() / 2,
               "at": round(draw.uniform(0.15, 0.85), 2)} for beam in beams if draw.random() < 0.4]
    return {
        "hone": 1, **({"plane": "xz"} if rows == 1 else {}),
        "materials": {"steel": {"law": "bilinear", "E": 2.1e8, "nu": 0.3,
                                "fy": draw.choice([235e3, 355e3]),
                                "hardening": draw.choice([0, 0.002, 0.01])}},
        "sections": {"column": section(draw, shape, height / draw.uniform(12, 22)),
                     "beam": section(draw, shape, span / draw.uniform(18, 30))},
        "nodes": [[node, i * span, j * span, k * height] for (i, j, k), node in ids.items()],
        "members": members,
        "supports": [{"nodes": {"z": 0}, "fix": draw.choice(["all", "all", ["ux", "uy", "uz"]])}],
        "loads": {"p": loads},
        "analyses": [{"name": "a", "type": "collapse", "load": "p"}]}


def collapse(seed: int, divisions: int) -> dict[str, Any]:
    model = {**moment_frame(seed), "member_defaults": {"divisions": divisions}}
    return common.hone_run(common.write_model(f"frame-{seed}", model), expect=(0, 3)).analysis


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    options = parser.parse_args()
    gaps: list[float] = []
    rows = []
    for seed in range(options.first, options.first + options.count):
        coarse, fine = collapse(seed, 8), collapse(seed, 64)
        gap = coarse["factor"] / fine["factor"] - 1 if coarse["factor"] and fine["factor"] else None
        gaps += [] if gap is None else [gap]
        if gap is None or abs(gap) > TOLERANCE * 2 / 3:
            rows.append([seed, coarse["cause"], fine["cause"], "" if gap is None else 100 * gap])
    common.print_table(["Seed", "Cause with 8", "Cause with 64", "Gap, %"], rows)
    print(f"{sum(abs(gap) <= TOLERANCE for gap in gaps)} of {options.count} agree within "
          f"{TOLERANCE:.1%}. The gaps run from {min(gaps):+.2%} to {max(gaps):+.2%}, and their "
          f"median size is {statistics.median(abs(gap) for gap in gaps):.2%}.")


if __name__ == "__main__":
    main()
