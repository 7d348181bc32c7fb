"""Sets a small shallow part of known snap load into flexible structures, and counts how often
`collapse`, `critical` and load control find that load.

The part is a two-bar truss or a cone of bars. Its path is found here, from its own equations.
"""
import argparse
import math
import random
from dataclasses import dataclass
from typing import Any, Optional

import common

E = 2e8
TOLERANCE = 0.005
COUPLINGS = ("apart", "riding", "tilting", "spreading", "cone")


@dataclass
class Part:
    """`count` bars from a ring of feet up to an apex, under a unit load."""
    count: int
    half_span: float
    rise: float
    area: float
    spring: float = 0.0  # under the apex
    foot_stiffness: float = math.inf  # outwards
    pull: float = 0.0  # on each foot, outwards, for a unit of load

    def load_at(self, height: float) -> float:
        """The load that holds the apex at this height, by bisection on the feet's spread."""
        def forces(spread: float) -> tuple[float, float]:
            reach = self.half_span + spread
            length, rest = math.hypot(reach, height), math.hypot(self.half_span, self.rise)
            squares = spread * (reach + self.half_span) + height**2 - self.rise**2
            thrust = -E * self.area * squares / (length + rest) / rest / length
            load = self.count * thrust * height + self.spring * (self.rise - height)
            return load, thrust * reach + self.pull * load

        low, high = 0.0, self.rise**2 / self.half_span
        for _ in range(60 if math.isfinite(self.foot_stiffness) else 0):
            middle = (low + high) / 2
            if forces(middle)[1] > self.foot_stiffness * middle:
                low = middle
            else:
                high = middle
        return forces(low)[0]

    def snap_load(self) -> Optional[float]:
        """The first peak, if the load falls from it by clearly more than 1%."""
        peak = 0.0
        for k in range(1, 1000):
            load = self.load_at(self.rise * (1 - k / 500))
            if load < 0.987 * peak:
                return peak
            peak = max(peak, load)
        return None


def spread(draw: random.Random, low: float, high: float) -> float:
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def draw_part(draw: random.Random, coupling: str) -> tuple[Part, float]:
    while True:
        half_span = draw.uniform(0.3, 1.5)
        part = Part(draw.randint(3, 6) if coupling == "cone" else 2, half_span,
                    half_span * spread(draw, 0.002, 0.15), spread(draw, 1e-4, 3e-3))
        axial = E * part.area / half_span
        if coupling == "spreading":
            part.foot_stiffness = axial * spread(draw, 0.01, 10)
            part.pull = draw.choice([0, spread(draw, 0.1, 30)]) * half_span / part.rise
        if coupling in ("apart", "cone") and draw.random() < 0.4:
            part.spring = draw.uniform(0.5, 0.95) * part.count / 2 * axial * (
                part.rise / half_span)**2
        if peak := part.snap_load():
            return part, peak


class Builder:
    def __init__(self) -> None:
        self.model: dict[str, Any] = {
            "hone": 1, "materials": {"m": {"law": "elastic", "E": E, "nu": 0.3}}, "sections": {},
            "nodes": [], "members": [], "supports": [], "loads": {"p": []}}

    def node(self, x: float, z: float, fix: str = "", y: float = 0.0, **springs: float) -> int:
        number = len(self.model["nodes"]) + 1
        self.model["nodes"].append([number, x, y, z])
        if fix:
            self.model["supports"].append({"nodes": [number], "fix": fix.split()})
        if springs:
            self.model["supports"].append({"nodes": [number], "springs": springs})
        return number

    def member(self, i: int, j: int, area: float, inertia: float = 0.0) -> None:
        """A bar, unless it has an inertia."""
        number = len(self.model["members"]) + 1
        bending = {"Iy": inertia, "Iz": inertia, "J": 2 * inertia} if inertia else {}
        self.model["sections"][f"s{number}"] = {"shape": "general", "A": area, "material": "m",
                                                **bending}
        self.model["members"].append([number, i, j, f"s{number}",
                                      {"element": "beam" if inertia else "bar"}])

    def load(self, node: int, **forces: float) -> None:
        item: dict[str, Any] = {"nodes": [node]}
        self.model["loads"]["p"].append(item | forces)


def add_girder(builder: Builder, draw: random.Random, force: float, sag: float, x: float) -> int:
    """A girder through (x, 0) that `force` there would move by `sag` times its span, were it
    linear. It may stiffen as a cable does. Gives that node."""
    span, held = draw.uniform(6, 30), draw.random() < 0.4
    middle = builder.node(x, -1, "ux")
    inertia = force * span**2 / (48 * E * sag)
    for side in (-1, 1):
        end = builder.node(x + side * span / 2, -1, "ux uy uz rx" if held else "uy uz rx")
        builder.member(middle, end, inertia / (span / draw.uniform(100, 600))**2, inertia)
    return middle


def add_feet(builder: Builder, draw: random.Random, coupling: str, part: Part, force: float,
             sag: float) -> list[int]:
    """`force` is the girders' load when the part snaps."""
    if coupling == "tilting":  # on a stiff arm at the end of a cantilever
        root, length = builder.node(-12, 0, "ux uz ry"), 12 - part.half_span
        feet = [builder.node(side * part.half_span, 0) for side in (-1, 1)]
        inertia = force * length**2 / (3 * E * sag)
        builder.member(root, feet[0], inertia / (length / 200)**2, inertia)
        builder.member(feet[0], feet[1], 3000 * part.area, 3000 * part.area * part.half_span**2)
        return feet
    if coupling == "riding":  # each foot on a post from the middle of one girder
        middle = add_girder(builder, draw, force, sag, 0)
        feet = [builder.node(side * part.half_span, 0, "ux") for side in (-1, 1)]
        for foot in feet:
            builder.member(middle, foot, 3000 * part.area)
        return [*feet, middle]
    springs = {"ux": part.foot_stiffness} if coupling == "spreading" else {}
    angles = [2 * math.pi * k / part.count for k in range(part.count)]
    feet = [builder.node(part.half_span * math.cos(angle), 0, "uy uz" if springs else "ux uy uz",
                         round(part.half_span * math.sin(angle), 15), **springs)
            for angle in angles]
    return [*feet, add_girder(builder, draw, force, sag, 20)]


def snapping_structure(seed: int) -> tuple[dict[str, Any], float]:
    """A model with its three analyses, and the factor at which its part snaps."""
    draw, builder = random.Random(seed), Builder()
    coupling = COUPLINGS[seed % len(COUPLINGS)]
    part, peak = draw_part(draw, coupling)
    factor, force = spread(draw, 1e-2, 1e4), peak * spread(draw, 3, 1e6)
    sag = spread(draw, 1e-3, 0.02 if coupling == "tilting" else 0.15)
    nodes = add_feet(builder, draw, coupling, part, force, sag)
    apex = builder.node(0, part.rise, "", 0, **({"uz": part.spring} if part.spring else {}))
    for foot in nodes[:part.count]:
        builder.member(foot, apex, part.area)
    builder.load(apex, fz=-peak / factor)
    builder.load(nodes[0 if coupling == "tilting" else -1], fz=-force / factor)
    for foot, side in zip(nodes, (1, -1) if part.pull else ()):
        builder.load(foot, fx=side * part.pull * peak / factor)
    if draw.random() < 0.5:  # a post that buckles later, which a missed snap would report
        foot, head = builder.node(-20, 0, "ux uy uz rz"), builder.node(-20, 4, "ux uy")
        builder.member(foot, head, 1e-2, 1e-5)
        builder.load(head, fz=-math.pi**2 * E * 1e-5 / 16 / factor / draw.uniform(1.2, 5))
    steps = draw.choice([1, 1, 2, 3, 5, 10, 20, 100])
    model = builder.model
    model["title"] = f"{coupling}, rise {part.rise / part.half_span:.2g}"
    model["analyses"] = [
        {"name": "collapse", "type": "collapse", "load": "p",
         "limits": {"deflection": "none", "strain": "none"}},
        {"name": "critical", "type": "critical", "load": "p"},
        {"name": "load", "type": "nonlinear", "load": "p", "control": "load",
         "to": factor * spread(draw, 1.05, 300), "steps": steps}]
    if coupling != "cone":
        model["plane"] = "xz"
        model["supports"] = [
            {**support, "fix": [name for name in support["fix"] if name in ("ux", "uz", "ry")]}
            if "fix" in support else support for support in model["supports"]]
    return model, factor


def found_factors(analyses: dict[str, Any]) -> dict[str, float]:
    """NaN for an analysis that found no limit point."""
    collapse, load = analyses["collapse"], analyses.get("load", {})
    point = (analyses.get("critical", {}).get("points") or [{}])[0]
    return {"collapse": collapse["factor"] if collapse["cause"] == "limit" else math.nan,
            "critical": point["factor"] if point.get("kind") == "limit" else math.nan,
            "load control": load["first_peak"]["factor"]
            if load.get("status") == "failed" and load.get("first_peak") else math.nan}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=1000)
    options = parser.parse_args()

    errors: dict[str, list[float]] = {}
    for seed in range(options.first, options.first + options.count):
        model, factor = snapping_structure(seed)
        run = common.hone_run(common.write_model(f"snap-{options.first}", model), expect=(0, 3, 4),
                              options=("--walltime", "10s"))
        for name, found in found_factors(run.summary["analyses"]).items():
            errors.setdefault(name, []).append(abs(found / factor - 1))
            if not errors[name][-1] <= TOLERANCE:
                print(f"{seed}: {name} gave {found:.6g} for {factor:.6g} ({model['title']})",
                      flush=True)
    common.print_table(["analysis", f"found within {TOLERANCE:.1%}", "largest error of those"], [
        [name, f"{len(good)} of {options.count}", f"{max(good, default=0):.3%}"]
        for name, values in errors.items()
        for good in [[value for value in values if value <= TOLERANCE]]])


if __name__ == "__main__":
    main()
