"""Turns a hone model into OpenSees commands, with the same elements, bows and steps.

It covers what the benchmarks use: rigid ends, nodal loads on listed nodes, elastic rectangles,
bilinear pipes and boxes, and one path under load or displacement control. The rest is refused.
"""
import math
from typing import Any, Iterator

import numpy as np

Command = list[Any]
Fibre = tuple[float, float, float]  # y, z, area
Mapping = dict[str, Any]

FREEDOMS = ["ux", "uy", "uz", "rx", "ry", "rz"]
FORCES = ["fx", "fy", "fz", "mx", "my", "mz"]
FIBRES = 16
SECTIONS_AN_ELEMENT = 2


def allow_only(item: Mapping, *keys: str) -> None:
    if unknown := set(item) - set(keys):
        raise ValueError(f"cannot translate {', '.join(sorted(unknown))}")


def pipe_fibres(d: float, t: float) -> tuple[list[Fibre], float]:
    """A ring of fibres with the pipe's own A and I, and its J."""
    outer, inner = d / 2, d / 2 - t
    area, radius = math.pi * (outer**2 - inner**2), math.sqrt((outer**2 + inner**2) / 2)
    angles = [2 * math.pi * (k + 0.5) / FIBRES for k in range(FIBRES)]
    ring = [(radius * math.cos(a), radius * math.sin(a), area / FIBRES) for a in angles]
    return ring, area * radius**2


def box_fibres(h: float, b: float, tw: float, tf: float) -> tuple[list[Fibre], float]:
    """Gauss points along each plate, and Bredt's J."""
    fibres, web = [], h - 2 * tf
    for point, weight in zip(*np.polynomial.legendre.leggauss(FIBRES // 4)):
        for side in (-1, 1):
            fibres.append((point * b / 2, side * (h - tf) / 2, weight * b * tf / 2))
            fibres.append((side * (b - tw) / 2, point * web / 2, weight * web * tw / 2))
    return fibres, 2 * ((b - tw) * (h - tf))**2 / ((b - tw) / tf + (h - tf) / tw)


def define_section(tag: int, section: Mapping, material: Mapping) -> tuple[list[Command], Command]:
    """The commands that define a section, and the element type and arguments that use it."""
    allow_only(material, "law", "E", "nu", "fy", "hardening", "weight")
    young, shear = material["E"], material["E"] / (2 + 2 * material["nu"])
    sizes = {key: value for key, value in section.items() if key not in ("shape", "material")}
    if (section["shape"], material["law"]) == ("rect", "elastic"):
        allow_only(sizes, "h", "b", "J")
        h, b = sizes["h"], sizes["b"]
        return [["section", "Elastic", tag, young, h * b, h * b**3 / 12, b * h**3 / 12, shear,
                 sizes["J"]]], ["elasticBeamColumn", tag, None]
    if section["shape"] not in ("pipe", "box") or material["law"] != "bilinear":
        raise ValueError(f"cannot translate a {material['law']} {section['shape']}")
    fibres, torsion = pipe_fibres(**sizes) if section["shape"] == "pipe" else box_fibres(**sizes)
    return [["uniaxialMaterial", "Steel01", tag, material["fy"], young, material["hardening"]],
            ["section", "Fiber", tag, "-GJ", shear * torsion],
            *(["fiber", *fibre, tag] for fibre in fibres),
            ["beamIntegration", "Legendre", tag, tag, SECTIONS_AN_ELEMENT]
            ], ["dispBeamColumn", None, tag]


def member_axes(chord: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    x = chord / np.linalg.norm(chord)
    up = np.array([0.0, 0.0, 1.0] if math.hypot(x[0], x[1]) > 1e-6 else [1.0, 0.0, 0.0])
    z = up - up.dot(x) * x
    z /= np.linalg.norm(z)
    return np.cross(z, x), z


def define_members(model: Mapping, elements: dict[str, Command]) -> Iterator[Command]:
    """Interior nodes and elements. None in `elements` stands for the member's transformation."""
    defaults: Mapping = {"divisions": 8, "ends": "rigid", "bow": [0, 0],
                         **model.get("member_defaults", {})}
    allow_only(defaults, "divisions", "ends", "bow")
    if defaults["ends"] != "rigid":
        raise ValueError("cannot translate ends that are not rigid")
    places = {node: np.array(place, float) for node, *place in model["nodes"]}
    divisions, first_free = defaults["divisions"], max(places) + 1
    for tag, (_, start, end, section) in enumerate(model["members"], 1):
        chord = places[end] - places[start]
        y, z = member_axes(chord)
        bow = np.linalg.norm(chord) * (defaults["bow"][0] * y + defaults["bow"][1] * z)
        chain = [start, *range(first_free, first_free + divisions - 1), end]
        first_free += divisions - 1
        for k in range(1, divisions):
            along = k / divisions
            offset = along * chord + math.sin(math.pi * along) * bow
            yield ["node", chain[k], *(places[start] + offset)]
        yield ["geomTransf", "Corotational", tag, *z]
        kind, *arguments = (tag if item is None else item for item in elements[section])
        for k in range(divisions):
            yield ["element", kind, tag * divisions + k, chain[k], chain[k + 1], *arguments]


def define_supports(supports: list[Mapping]) -> Iterator[Command]:
    held: dict[int, set[str]] = {}
    for support in supports:
        allow_only(support, "nodes", "fix")
        for node in support["nodes"]:
            held.setdefault(int(node), set()).update(support["fix"])
    for node, names in held.items():
        yield ["fix", node, *(int(name in names) for name in FREEDOMS)]


def define_load(tag: int, items: list[Mapping]) -> Iterator[Command]:
    yield ["timeSeries", "Linear", tag]
    yield ["pattern", "Plain", tag, tag]
    for item in items:
        allow_only(item, "nodes", *FORCES)
        for node in item["nodes"]:
            yield ["load", int(node), *(float(item.get(name, 0)) for name in FORCES)]


def translate(model: Mapping) -> Mapping:
    """The job that opensees/run.py takes."""
    allow_only(model, "hone", "title", "units", "materials", "sections", "member_defaults", "nodes",
               "members", "supports", "loads", "analyses")
    (analysis,) = model["analyses"]
    allow_only(analysis, "name", "type", "load", "constant", "control", "node", "dof", "to",
               "steps", "watch")
    if analysis["control"] not in ("load", "displacement"):
        raise ValueError(f"cannot translate control: {analysis['control']}")
    structure = [["model", "basic", "-ndm", 3, "-ndf", 6]]
    structure += (["node", node, *map(float, place)] for node, *place in model["nodes"])
    elements = {}
    for tag, (name, section) in enumerate(model["sections"].items(), 1):
        commands, elements[name] = define_section(tag, section,
                                                  model["materials"][section["material"]])
        structure += commands
    structure += [*define_members(model, elements), *define_supports(model["supports"])]
    node, freedom = analysis["watch"][0].split(".")
    if analysis["control"] == "displacement":
        node, freedom = analysis["node"], analysis["dof"]
    constant = analysis.get("constant")
    return {"structure": structure,
            "constant": list(define_load(1, model["loads"][constant])) if constant else [],
            "load": list(define_load(2, model["loads"][analysis["load"]])),
            "control": analysis["control"], "to": analysis["to"], "steps": analysis["steps"],
            "watch": f"{node}.{freedom}", "node": int(node), "dof": FREEDOMS.index(freedom) + 1}
