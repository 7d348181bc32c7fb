"""A seeded generator of plausible steel structures, with a load and no analysis."""
import itertools
import math
import random
from dataclasses import dataclass, field
from typing import Any, Callable

Point = tuple[float, float, float]

# Each is (length, force) with the number of them in a metre and in a kilonewton.
UNITS = [("m", 1.0, "kN", 1.0), ("mm", 1e3, "N", 1e3), ("cm", 1e2, "tf", 1 / 9.80665),
         ("in", 1 / 0.0254, "kip", 1 / 4.4482216)]
YOUNG, YIELD = 2.05e8, 3.25e5  # kN and m


@dataclass
class Frame:
    """Geometry in metres. Members are (node, node, role), and a role shares one section."""
    nodes: list[Point] = field(default_factory=list)
    members: list[tuple[int, int, str]] = field(default_factory=list)
    supports: dict[int, list[str]] = field(default_factory=dict)
    loaded: list[int] = field(default_factory=list)
    sideways: float = 0.0  # the load along x, for a unit downwards
    may_be_pinned: bool = True
    # The roles that are cables, each with its prestress for a unit of compression in "top".
    cables: dict[str, float] = field(default_factory=dict)

    def add_node(self, x: float, y: float, z: float) -> int:
        self.nodes.append((x, y, z))
        return len(self.nodes) - 1

    def length(self, member: tuple[int, int, str]) -> float:
        return math.dist(self.nodes[member[0]], self.nodes[member[1]])


def lattice(frame: Frame, counts: tuple[int, int], place: Callable[[float, float], Point],
            role: str) -> dict[tuple[int, int], int]:
    """A quadrilateral net of nodes and members."""
    net = {(i, j): frame.add_node(*place(i, j))
           for i, j in itertools.product(range(counts[0]), range(counts[1]))}
    for (i, j), node in net.items():
        frame.members += [(node, net[key], role) for key in ((i + 1, j), (i, j + 1)) if key in net]
    return net


def two_layers(bays: tuple[int, int], place: Callable[[float, float, float], Point]
               ) -> tuple[Frame, dict[tuple[int, int], int]]:
    """Pyramids between a top net and a lower one. `place` takes i, j and 0 or 1 for the layer."""
    frame = Frame()
    top = lattice(frame, (bays[0] + 1, bays[1] + 1), lambda i, j: place(i, j, 0), "top")
    bottom = lattice(frame, bays, lambda i, j: place(i + 0.5, j + 0.5, 1), "bottom")
    for (i, j), node in bottom.items():
        frame.members += [(node, top[i + a, j + b], "web") for a in (0, 1) for b in (0, 1)]
    return frame, top


def grid(draw: random.Random, scale: int) -> Frame:
    bays = scale * draw.randint(3, 6), scale * draw.randint(3, 6)
    bay, depth = draw.uniform(1.5, 3), draw.uniform(0.45, 0.75)
    frame, top = two_layers(bays, lambda i, j, layer: (i * bay, j * bay, -layer * depth * bay))
    edge = {key for key in top if key[0] in (0, bays[0]) or key[1] in (0, bays[1])}
    frame.supports = {top[key]: ["uz"] for key in edge}
    frame.supports[top[0, 0]] = ["ux", "uy", "uz"]
    frame.supports[top[bays[0], 0]] = ["uy", "uz"]
    frame.loaded = [node for key, node in top.items() if key not in edge]
    return frame


def vault(draw: random.Random, scale: int) -> Frame:
    bays, bay = (scale * draw.randint(5, 8), scale * draw.randint(3, 5)), draw.uniform(1.5, 2.5)
    half_angle = math.radians(draw.uniform(35, 75))
    radius = bays[0] * bay / (2 * half_angle)

    def place(i: float, j: float, layer: float) -> Point:
        angle, reach = half_angle * (2 * i / bays[0] - 1), radius - 0.5 * bay * layer
        return reach * math.sin(angle), j * bay, reach * math.cos(angle)

    if draw.random() < 0.5:
        frame, top = two_layers(bays, place)
    else:
        frame = Frame(may_be_pinned=False)
        top = lattice(frame, (bays[0] + 1, bays[1] + 1), lambda i, j: place(i, j, 0), "top")
        for i, j in itertools.product(range(bays[0]), range(bays[1])):
            flip = (i + j) % 2
            frame.members.append((top[i + flip, j], top[i + 1 - flip, j + 1], "web"))
    frame.supports = {node: ["ux", "uy", "uz"] for (i, _), node in top.items() if i in (0, bays[0])}
    frame.loaded = [node for node in top.values() if node not in frame.supports]
    return frame


def dome(draw: random.Random, scale: int) -> Frame:
    """Six sectors of triangles on a sphere."""
    rings, spacing = scale * draw.randint(2, 5), draw.uniform(2, 3.5)
    step = math.radians(draw.uniform(25, 60)) / rings
    radius, frame = spacing / step, Frame()
    circles = [[frame.add_node(0, 0, radius)]]
    for ring in range(1, rings + 1):
        reach, count = radius * math.sin(ring * step), 6 * ring
        circles.append([frame.add_node(reach * math.cos(2 * math.pi * k / count),
                                       reach * math.sin(2 * math.pi * k / count),
                                       radius * math.cos(ring * step)) for k in range(count)])
        outer, inner = circles[ring], circles[ring - 1]
        for k, node in enumerate(outer):
            sector, place = divmod(k, ring)
            below = {sector * (ring - 1) + place - back for back in ((0, 1) if place else (0,))}
            frame.members += [(node, inner[n % len(inner)], "top") for n in sorted(below)]
            if ring < rings:
                frame.members.append((node, outer[(k + 1) % count], "web"))
    frame.supports = {node: ["ux", "uy", "uz"] for node in circles[-1]}
    frame.loaded = [node for circle in circles[:-1] for node in circle]
    return frame


def tower(draw: random.Random, scale: int) -> Frame:
    storeys, height = scale * draw.randint(3, 8), draw.uniform(2, 3.5)
    base, taper = draw.uniform(0.4, 0.7) * height, draw.uniform(0, 0.5)
    frame = Frame(sideways=draw.uniform(0.1, 1))
    levels = [[frame.add_node(x * base * (1 - taper * level / storeys),
                              y * base * (1 - taper * level / storeys), level * height)
               for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))] for level in range(storeys + 1)]
    crossed = draw.random() < 0.5
    for lower, upper in zip(levels, levels[1:]):
        for k in range(4):
            frame.members += [(lower[k], upper[k], "top"), (upper[k], upper[k - 1], "bottom"),
                              (lower[k], upper[k - 1], "web")]
            if crossed:
                frame.members.append((lower[k - 1], upper[k], "web"))
        frame.members.append((upper[0], upper[2], "bottom"))
    frame.supports = {node: ["ux", "uy", "uz"] for node in levels[0]}
    frame.loaded = [node for level in levels[1:] for node in level]
    return frame


def free_form(draw: random.Random, scale: int) -> Frame:
    """A single layer of uneven triangles on a surface with hills and hollows, held at its edge."""
    bays, bay = (scale * draw.randint(5, 10), scale * draw.randint(5, 10)), draw.uniform(1.5, 2.5)
    rise = draw.uniform(0.08, 0.3) * bay * min(bays)
    waves = [(draw.randint(1, 3), draw.randint(1, 3), draw.uniform(-0.25, 0.25)) for _ in range(3)]

    def place(i: float, j: float) -> Point:
        if 0 < i < bays[0] and 0 < j < bays[1]:
            i, j = i + draw.uniform(-0.15, 0.15), j + draw.uniform(-0.15, 0.15)
        u, v = math.pi * i / bays[0], math.pi * j / bays[1]
        return i * bay, j * bay, rise * sum(share * math.sin(m * u) * math.sin(n * v)
                                            for m, n, share in [(1, 1, 1.0), *waves])

    frame = Frame(may_be_pinned=False)
    net = lattice(frame, (bays[0] + 1, bays[1] + 1), place, "top")
    for i, j in itertools.product(range(bays[0]), range(bays[1])):
        flip = draw.randint(0, 1)
        frame.members.append((net[i + flip, j], net[i + 1 - flip, j + 1], "web"))
    frame.supports = {node: ["ux", "uy", "uz"] for (i, j), node in net.items()
                      if i in (0, bays[0]) or j in (0, bays[1])}
    frame.loaded = [node for node in net.values() if node not in frame.supports]
    return frame


FAMILIES = {"grid": grid, "vault": vault, "dome": dome, "tower": tower, "free form": free_form}

# One structure in ten has its bays multiplied, which gives up to about 5,000 members.
SCALES = [1] * 27 + [2, 3, 4]


def section(shape: str, gyration: float) -> tuple[dict[str, float], float]:
    """Dimensions that give about this least radius of gyration, and the major inertia."""
    size = gyration / {"pipe": 0.34, "box": 0.39, "i": 0.24, "channel": 0.16, "angle": 0.2}[shape]
    dimensions = {"pipe": dict(d=size, t=size / 22),
                  "box": dict(h=size, b=size, tw=size / 22, tf=size / 22),
                  "i": dict(h=size, b=size, tw=size / 22, tf=size / 14),
                  "channel": dict(h=size, b=size / 2, tw=size / 18, tf=size / 12),
                  "angle": dict(h=size, b=size, t=size / 10)}[shape]
    return dimensions, 0.02 * size**4


def nodal_loads(frame: Frame, drift: float, force: float) -> list[dict[str, Any]]:
    """Heavier towards +x and +y by `drift`."""
    spans = [max(abs(frame.nodes[node][k]) for node in frame.loaded) or 1 for k in (0, 1)]
    loads = []
    for node in frame.loaded:
        x, y, _ = frame.nodes[node]
        weight = force * (1 + drift * (x / spans[0] + 0.4 * y / spans[1]))
        loads.append({"nodes": [node], "fz": -weight, "fx": frame.sideways * weight})
    return loads


def steel_model(draw: random.Random, family: str, frame: Frame) -> dict[str, Any]:
    """Gives the frame its units, sections, joints and load."""
    ends = draw.choice(["rigid", "sprung"] + ["pinned"] * frame.may_be_pinned)
    shape = draw.choice(["pipe", "pipe", "box", "i", "channel", "angle"])
    slenderness, hardening = draw.uniform(35, 160), draw.choice([0, 0.005, 0.01, 0.02])
    symmetric = draw.random() < 0.35
    length_unit, metre, force_unit, kilonewton = draw.choice(UNITS)
    stress = kilonewton / metre**2

    sections: dict[str, dict[str, object]] = {}
    joints = {}
    for role in sorted({member[2] for member in frame.members}):
        longest = max(frame.length(member) for member in frame.members if member[2] == role)
        dimensions, inertia = section(shape, longest / (slenderness * draw.uniform(0.85, 1.15)))
        sections[role] = {"shape": shape, "material": "steel",
                          **{key: value * metre for key, value in dimensions.items()}}
        spring = draw.uniform(1, 20) * YOUNG * inertia / longest * kilonewton * metre
        joints[role] = {"ry": spring, "rz": spring}
    bow = [0.001, 0.0] if shape == "pipe" else [0.001, 0.0005]
    return {
        "hone": 1,
        "title": f"{family} of {len(frame.members)}, {ends}, {shape}, "
                 f"slenderness {slenderness:.0f}, hardening {hardening}"
                 + (", symmetric" if symmetric else ""),
        "units": {"length": length_unit, "force": force_unit},
        "materials": {"steel": {"law": "bilinear", "E": YOUNG * stress, "nu": 0.3,
                                "fy": YIELD * stress, "hardening": hardening}},
        "sections": sections,
        **({"joints": joints} if ends == "sprung" else {}),
        "member_defaults": {"bow": bow},
        "nodes": [[n, *(metre * x for x in point)] for n, point in enumerate(frame.nodes)],
        "members": [[m, i, j, role, {"ends": role if ends == "sprung" else ends}]
                    for m, (i, j, role) in enumerate(frame.members)],
        "supports": [{"nodes": [node], "fix": fix} for node, fix in frame.supports.items()],
        "loads": {"p": nodal_loads(frame, 0 if symmetric else draw.uniform(0.05, 0.4), kilonewton)},
    }


def plausible_structure(seed: int) -> dict[str, Any]:
    draw = random.Random(seed)
    family = draw.choice(list(FAMILIES))
    return steel_model(draw, family, FAMILIES[family](draw, draw.choice(SCALES)))
