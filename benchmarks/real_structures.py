"""Seeded structures with what real roofs have: cables, temperature, offsets and skew bearings."""
import itertools
import math
import random
from typing import Any

from structures import (FAMILIES, SCALES, UNITS, YIELD, YOUNG, Frame, dome, lattice, steel_model,
                        tower)

CABLE_YOUNG, CABLE_YIELD = 1.6e8, 1.3e6  # kN and m
PINNED = ["ux", "uy", "uz"]


def circle(frame: Frame, count: int, radius: float, z: float, role: str) -> list[int]:
    nodes = [frame.add_node(radius * math.cos(2 * math.pi * k / count),
                            radius * math.sin(2 * math.pi * k / count), z) for k in range(count)]
    frame.members += [(nodes[k - 1], nodes[k], role) for k in range(count)]
    return nodes


def spoked_wheel(draw: random.Random, scale: int) -> Frame:
    """Two layers of spokes from a rim to two inner hoops, which struts hold apart."""
    count = 4 * scale * draw.randint(2, 6)
    radius = count * draw.uniform(0.5, 1)
    inner, depth = radius * draw.uniform(0.2, 0.5), radius * draw.uniform(0.08, 0.2)
    frame = Frame(may_be_pinned=False, cables={"spoke": math.pi / count, "hoop": 0.5})
    rim = circle(frame, count, radius, 0, "top")
    upper = circle(frame, count, inner, depth / 2, "hoop")
    lower = circle(frame, count, inner, -depth / 2, "hoop")
    for outer, top, foot in zip(rim, upper, lower):
        frame.members += [(outer, top, "spoke"), (outer, foot, "spoke"), (foot, top, "post")]
    frame.supports = {node: ["uz", "tangential"] for node in rim}
    frame.loaded = upper
    return frame


def saddle_net(draw: random.Random, scale: int) -> Frame:
    bays, bay = (scale * draw.randint(3, 8), scale * draw.randint(3, 8)), draw.uniform(1.5, 3)
    rise = draw.choice([0, 0.04, 0.08, 0.12]) * bay * min(bays)
    frame = Frame(cables={"net": 1})
    net = lattice(frame, (bays[0] + 1, bays[1] + 1), lambda i, j: (
        i * bay, j * bay, rise * ((2 * i / bays[0] - 1)**2 - (2 * j / bays[1] - 1)**2)), "net")
    frame.supports = {node: PINNED for (i, j), node in net.items()
                      if i in (0, bays[0]) or j in (0, bays[1])}
    frame.loaded = [node for node in net.values() if node not in frame.supports]
    return frame


def guyed_mast(draw: random.Random, scale: int) -> Frame:
    levels, height = scale * draw.randint(1, 4), draw.uniform(6, 15)
    reach, turn = levels * height * draw.uniform(0.5, 1), draw.uniform(0, 2)
    frame = Frame(may_be_pinned=False, sideways=draw.uniform(0.2, 3), cables={"guy": 0.4 / levels})
    mast = [frame.add_node(0, 0, level * height) for level in range(levels + 1)]
    anchors = [frame.add_node(reach * math.cos(angle), reach * math.sin(angle), 0)
               for angle in (turn + 2 * math.pi * k / 3 for k in range(3))]
    frame.members = [(low, high, "top") for low, high in zip(mast, mast[1:])]
    frame.members += [(anchor, node, "guy") for anchor in anchors for node in mast[1:]]
    frame.supports = {mast[0]: [*PINNED, "rz"], **{anchor: PINNED for anchor in anchors}}
    frame.loaded = mast[1:]
    return frame


def suspen_dome(draw: random.Random, scale: int) -> Frame:
    """A dome on sliding bearings. Struts under its last free ring stand on a hoop of cable."""
    frame = dome(draw, scale)
    rim = list(frame.supports)
    ring = frame.loaded[6 - len(rim):]
    x, _, _ = frame.nodes[ring[0]]
    below = frame.nodes[rim[0]][2] - draw.uniform(0.3, 0.6) * (frame.nodes[rim[0]][0] - x)
    feet = circle(frame, len(ring), x, below, "hoop")
    frame.members += [(rim[k - 1], rim[k], "bottom") for k in range(len(rim))]
    for k, (foot, node) in enumerate(zip(feet, ring)):
        nearest = round(k * len(rim) / len(ring))
        frame.members += [(foot, node, "strut"), (foot, rim[nearest - 1], "stay"),
                          (foot, rim[(nearest + 1) % len(rim)], "stay")]
    frame.supports = {node: ["uz", "tangential"] for node in rim}
    frame.may_be_pinned, frame.cables = False, {"hoop": 0.5, "stay": 2.5 / len(ring)}
    return frame


def beam_string(draw: random.Random, scale: int) -> Frame:
    """Arched beams on struts and cables, joined by purlins and crossed cables."""
    bays, bay = (scale * draw.randint(4, 8), draw.randint(1, 3)), draw.uniform(2, 4)
    rise, sag = (draw.uniform(0.04, 0.1) * bay * bays[0] for _ in range(2))
    frame = Frame(may_be_pinned=False, cables={"string": 0.5, "brace": 0.02})

    def arc(i: float) -> float:
        return 1 - (2 * i / bays[0] - 1)**2

    net = lattice(frame, (bays[0] + 1, bays[1] + 1),
                  lambda i, j: (i * bay, j * bay, rise * arc(i)), "top")
    for j in range(bays[1] + 1):
        feet = [frame.add_node(i * bay, j * bay, -sag * arc(i)) for i in range(1, bays[0])]
        string = [net[0, j], *feet, net[bays[0], j]]
        frame.members += [(a, b, "string") for a, b in zip(string, string[1:])]
        frame.members += [(foot, net[i + 1, j], "strut") for i, foot in enumerate(feet)]
        frame.supports |= {string[0]: PINNED, string[-1]: ["uy", "uz"]}
    for i, j, flip in itertools.product(range(bays[0]), range(bays[1]), (0, 1)):
        frame.members.append((net[i + flip, j], net[i + 1 - flip, j + 1], "brace"))
    frame.loaded = [node for node in net.values() if node not in frame.supports]
    return frame


def tied_tower(draw: random.Random, scale: int) -> Frame:
    """Its crossed diagonals take tension only, and have no prestress."""
    frame = tower(draw, scale)
    diagonals = {(i, j) for i, j, role in frame.members if role == "web"}
    frame.members += [(i - i % 4 + j % 4, j - j % 4 + i % 4, "web") for i, j in sorted(diagonals)
                      if (i - i % 4 + j % 4, j - j % 4 + i % 4) not in diagonals]
    frame.cables = {"web": 0}
    return frame


CABLE_FAMILIES = {"spoked wheel": spoked_wheel, "saddle net": saddle_net, "guyed mast": guyed_mast,
                  "suspen-dome": suspen_dome, "beam string": beam_string, "tied tower": tied_tower}


def depth_of(section: dict[str, Any]) -> float:
    return float(section.get("d") or section["h"])


def add_cables(draw: random.Random, frame: Frame, model: dict[str, Any]) -> None:
    """Prestress loads the steel to a small share of its strength, and the cables to more."""
    _, metre, _, kilonewton = next(unit for unit in UNITS if unit[0] == model["units"]["length"])
    stress, strength = kilonewton / metre**2, 300.0
    if "top" in model["sections"]:
        size = depth_of(model["sections"]["top"]) / metre
        longest = max(frame.length(member) for member in frame.members if member[2] == "top")
        strength = 0.1 * size**2 * min(YIELD, YOUNG * (0.5 * size / longest)**2)
    force, share = draw.uniform(0.05, 0.3) * strength, draw.uniform(0.05, 0.35)
    steel = model["materials"]["steel"]
    steel["weight"] = 77 * stress / metre
    model["materials"]["strand"] = {**steel, "E": CABLE_YOUNG * stress, "fy": CABLE_YIELD * stress}
    element: dict[str, Any] = draw.choice(
        [{"element": "cable"}] * 2 + [{"element": "bar", "only": "tension"}])
    for role, tension in frame.cables.items():
        area = (tension or 0.3) * force / (share * CABLE_YIELD)
        model["sections"][role] = {"shape": "round", "material": "strand",
                                   "d": metre * math.sqrt(4 * area / math.pi)}
    for member in model["members"]:
        if member[3] in frame.cables:
            member[4] = {**element, "prestress": frame.cables[member[3]] * force * kilonewton}
    weight = draw.choice(["dead", "p", None])
    if weight:
        model["loads"].setdefault(weight, []).append({"self_weight": [0, 0, -0.3]})


def add_offsets(draw: random.Random, model: dict[str, Any]) -> None:
    """One section's members are set off their nodes by up to half their depth."""
    roles = {member[3] for member in model["members"] if "ends" in member[4]}
    role = draw.choice(sorted(roles - {"post"}))  # on arms between cables, it would be a crank
    arm = [draw.uniform(-0.3, 0.3) * depth_of(model["sections"][role]) for _ in range(3)]
    for member in model["members"]:
        if member[3] == role:
            member[4]["offset"] = [arm, arm]


def add_bearings(draw: random.Random, model: dict[str, Any]) -> None:
    """Each support moves to the foot of a short rigid link."""
    drop = draw.uniform(0.5, 1.5) * depth_of(model["sections"]["top"])
    for support in model["supports"]:
        node, x, y, z = model["nodes"][support["nodes"][0]]
        support["nodes"] = [len(model["nodes"])]
        model["members"].append([len(model["members"]), node, len(model["nodes"]),
                                 {"element": "rigid"}])
        model["nodes"].append([len(model["nodes"]), x, y, z - drop])


def real_structure(seed: int) -> dict[str, Any]:
    """Its load is `p`. If it has a load `dead`, that is to be held."""
    draw = random.Random(f"real {seed}")
    family = draw.choice([*CABLE_FAMILIES, *FAMILIES])
    frame = {**CABLE_FAMILIES, **FAMILIES}[family](draw, draw.choice(SCALES[:-1]))
    model = steel_model(draw, family, frame)
    for support in model["supports"]:
        if "tangential" in support["fix"]:
            support.update(fix=["uz"], along="tangential")
    parts = []
    if frame.cables:
        add_cables(draw, frame, model)
    for material in model["materials"].values():
        material["alpha"] = 1.2e-5
    if draw.random() < (0.4 if frame.cables else 0.7):
        held, rise = draw.random() < 0.6, draw.choice([-1, 1]) * draw.uniform(5, 30)
        model["loads"].setdefault("dead" if held else "p", []).append(
            {"members": "all", "temperature": rise * (1 if held else 0.05)})
        parts.append("held temperature" if held else "rising temperature")
    jointed = any(member[4].get("ends", "pinned") != "pinned" for member in model["members"])
    if jointed and draw.random() < (0.3 if frame.cables else 0.7):
        add_offsets(draw, model)
        parts.append("offsets")
    if jointed and not frame.cables and draw.random() < 0.3:
        add_bearings(draw, model)
        parts.append("bearings on links")
    model["title"] = ", ".join([model["title"], *parts])
    return model
