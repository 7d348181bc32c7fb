"""The frame and the shell that stand beside the roof."""
import itertools
from typing import Any

UNITS = {"length": "m", "force": "kN"}


def numbered(links: list[tuple[int, int, str]]) -> list[list[Any]]:
    return [[number, *link] for number, link in enumerate(links, 1)]


def frame(bays: tuple[int, int] = (3, 2), storeys: int = 8) -> dict[str, Any]:
    """A steel building under its weight, pushed over by wind that also twists it."""
    grid = itertools.product(range(storeys + 1), range(bays[1] + 1), range(bays[0] + 1))
    ids = {place: number for number, place in enumerate(grid, 1)}
    links = []
    for (floor, j, i), node in ids.items():
        if floor > 0:
            links.append((ids[floor - 1, j, i], node, "column"))
            links += [(node, ids[other], "beam")
                      for other in ((floor, j, i + 1), (floor, j + 1, i)) if other in ids]
    top = ids[storeys, bays[1], 0]
    wind = [{"nodes": [node], "fx": floor * (1 + j / bays[1]) / storeys,
             "fy": 0.3 * floor / storeys}
            for (floor, j, i), node in ids.items() if floor > 0 and i == 0]
    return {
        "hone": 1, "title": f"Frame, {bays[0]} x {bays[1]} bays, {storeys} storeys", "units": UNITS,
        "materials": {"steel": {"law": "bilinear", "E": 2.05e8, "nu": 0.3, "fy": 3.25e5,
                                "hardening": 0.01}},
        "sections": {
            "column": {"shape": "box", "h": 0.45, "b": 0.45, "tw": 0.016, "tf": 0.016,
                       "material": "steel"},
            "beam": {"shape": "box", "h": 0.4, "b": 0.2, "tw": 0.008, "tf": 0.012,
                     "material": "steel"}},
        "nodes": [[node, 6.0 * i, 6.0 * j, 3.6 * floor] for (floor, j, i), node in ids.items()],
        "members": numbered(links),
        "supports": [{"nodes": [node for place, node in ids.items() if place[0] == 0],
                      "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}],
        "loads": {"dead": [{"nodes": [node for place, node in ids.items() if place[0] > 0],
                            "fz": -200.0}],
                  "wind": wind},
        "analyses": [{"name": "push", "type": "nonlinear", "load": "wind", "constant": "dead",
                      "control": "displacement", "node": top, "dof": "ux", "to": 0.15 * storeys,
                      "steps": 100, "watch": [f"{top}.ux"]}]}


def shell(bays: int = 16) -> dict[str, Any]:
    """An elastic two-way timber dome, 40 m square, with more snow on one half."""
    ids = {place: number
           for number, place in enumerate(itertools.product(range(bays + 1), repeat=2), 1)}
    edge = [node for place, node in ids.items() if {0, bays} & set(place)]
    links = [(node, ids[other], "lath") for (i, j), node in ids.items()
             for other in ((i + 1, j), (i, j + 1)) if other in ids]
    along = [2 * k / bays - 1 for k in range(bays + 1)]
    watched, area = ids[bays // 4, bays // 2], (40 / bays)**2
    return {
        "hone": 1, "title": f"Timber shell, {bays} x {bays} bays", "units": UNITS,
        "materials": {"glulam": {"law": "elastic", "E": 1.2e7, "nu": 0.5}},
        "sections": {"lath": {"shape": "rect", "h": 0.3, "b": 0.2, "J": 4.7e-4,
                              "material": "glulam"}},
        "nodes": [[node, 20 * along[i], 20 * along[j], 5 * (2 - along[i]**2 - along[j]**2)]
                  for (i, j), node in ids.items()],
        "members": numbered(links),
        "supports": [{"nodes": edge, "fix": ["ux", "uy", "uz"]}],
        "loads": {"snow": [{"nodes": [node], "fz": -area * (1.0 if 2 * i < bays else 0.7)}
                           for (i, _), node in ids.items() if node not in edge]},
        "analyses": [{"name": "push", "type": "nonlinear", "load": "snow", "control": "load",
                      "to": 5.0, "steps": 50, "watch": [f"{watched}.uz"]}]}
