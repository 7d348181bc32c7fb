"""Draws hone's column curves beside those of EN 1993-1-1 (6.3.1.2) and AISC 360 (E3).

Each column is pinned, of S235 with no hardening, and has a bow of L/1000 and residual stress.
"""
import argparse
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

import common

E, FY = 2.1e8, 235e3
SLENDERNESSES = [0.2 * k for k in range(1, 13)]
IMPERFECTION_FACTORS = {"a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}

IPE_300 = {"shape": "i", "h": 0.3, "b": 0.15, "tw": 0.0071, "tf": 0.0107, "r": 0.015}
HEB_200 = {"shape": "i", "h": 0.2, "b": 0.2, "tw": 0.009, "tf": 0.015, "r": 0.018}
PLATE_I = {"shape": "i", "h": 0.3, "b": 0.25, "tw": 0.01, "tf": 0.016}
PIPE = {"shape": "pipe", "d": 0.1683, "t": 0.0063}
BOX = {"shape": "box", "h": 0.2, "b": 0.2, "tw": 0.008, "tf": 0.008}


@dataclass
class Column:
    name: str
    section: dict[str, Any]
    residual: str
    curve: str  # of EN 1993-1-1, table 6.2
    roll: int = 0


FAMILIES = {
    "Rolled I": [Column("IPE 300, major axis", IPE_300, "rolled", "a"),
                 Column("IPE 300, minor axis", IPE_300, "rolled", "b", 90),
                 Column("HEB 200, major axis", HEB_200, "rolled", "b"),
                 Column("HEB 200, minor axis", HEB_200, "rolled", "c", 90)],
    "Welded I": [Column("Welded I, major axis", PLATE_I, "welded", "b"),
                 Column("Welded I, minor axis", PLATE_I, "welded", "c", 90)],
    "Tubes": [Column("Hot-finished pipe", PIPE, "rolled", "a"),
              Column("Hot-finished box", {**BOX, "r": 0.012}, "rolled", "a"),
              Column("Welded box", BOX, "welded", "b"),
              Column("Cold-formed box", {**BOX, "r": 0.02}, "cold-formed", "c")]}


def eurocode(curve: str, slenderness: float) -> float:
    phi = (1 + IMPERFECTION_FACTORS[curve] * (slenderness - 0.2) + slenderness**2) / 2
    return min(1, 1 / (phi + math.sqrt(phi**2 - slenderness**2)))


def aisc(slenderness: float) -> float:
    return 0.658**slenderness**2 if slenderness <= 1.5 else 0.877 / slenderness**2


def analyse(column: Column, length: float, load: dict[str, float],
            analysis: dict[str, Any]) -> dict[str, Any]:
    bow = [0.001 * (analysis["type"] == "collapse") * share
           for share in ((1, 0) if column.roll else (0, 1))]
    model: dict[str, Any] = {
        "hone": 1, "plane": "xz",
        "materials": {"steel": {"law": "bilinear", "E": E, "nu": 0.3, "fy": FY}},
        "sections": {"s": {**column.section, "residual": column.residual, "material": "steel"}},
        "nodes": [[1, 0, 0, 0], [2, length, 0, 0]],
        "members": [[1, 1, 2, "s", {"roll": column.roll, "bow": bow}]],
        "supports": [{"nodes": [1], "fix": ["ux", "uz"]}, {"nodes": [2], "fix": ["uz"]}],
        "loads": {"p": [{"nodes": [2], **load}]},
        "analyses": [{"name": "a", "load": "p", **analysis}]}
    return common.hone_run(common.write_model("column", model)).analysis


def reduction_factors(column: Column) -> list[float]:
    """The area and the second moment are hone's own, from the flexibility of a unit length."""
    unit = analyse(column, 1, {"fx": 1, "my": 1}, {"type": "linear", "watch": ["2.ux", "2.ry"]})
    area, inertia = 1 / (E * unit["watch"]["2.ux"]), 1 / (3 * E * unit["watch"]["2.ry"])
    length = math.pi * math.sqrt(E * inertia / (FY * area))
    return [analyse(column, slenderness * length, {"fx": -FY * area},
                    {"type": "collapse", "limits": {"deflection": "none"}})["factor"]
            for slenderness in SLENDERNESSES]


WIDTH, HEIGHT, MARGIN = 330, 300, 44  # of a panel's axes, and round them
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"]


def place(slenderness: float, factor: float) -> tuple[float, float]:
    return round(WIDTH * slenderness / SLENDERNESSES[-1], 1), round(HEIGHT * (1 - factor), 1)


def line(points: Sequence[tuple[float, float]], style: str) -> str:
    corners = " ".join(",".join(map(str, place(*point))) for point in points)
    return f'<polyline points="{corners}" fill="none" {style}/>'


def label(x: float, y: float, text: str, anchor: str = "middle", colour: str = "#222") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{text}</text>'


def panel(title: str, curves: dict[str, list[float]]) -> list[str]:
    fine = [0.05 * k for k in range(49)]
    parts = [label(WIDTH / 2, -14, title), label(WIDTH / 2, HEIGHT + 34, "Relative slenderness")]
    for k in range(7):
        parts += [line([(0.4 * k, 0), (0.4 * k, 1)], 'stroke="#e4e4e4"'),
                  label(place(0.4 * k, 0)[0], HEIGHT + 16, f"{0.4 * k:.1f}")]
    for k in range(6):
        parts += [line([(0, k / 5), (fine[-1], k / 5)], 'stroke="#e4e4e4"'),
                  label(-6, place(0, k / 5)[1] + 4, f"{k / 5:.1f}", "end")]
    parts += [line([(x, eurocode(curve, x)) for x in fine], 'stroke="#888"')
              for curve in IMPERFECTION_FACTORS]
    parts += [line([(x, aisc(x)) for x in fine], 'stroke="#222" stroke-dasharray="5 3"'),
              label(8, HEIGHT - 28, "Grey: EN 1993-1-1, a (top) to d", "start", "#666"),
              label(8, HEIGHT - 10, "Dashed: AISC 360", "start")]
    for k, (colour, (name, factors)) in enumerate(zip(COLOURS, curves.items())):
        parts.append(label(WIDTH - 6, 18 + 17 * k, f"● {name}", "end", colour))
        parts += ['<circle cx="{}" cy="{}" r="3" fill="{}"/>'.format(*place(*point), colour)
                  for point in zip(SLENDERNESSES, factors)]
    return parts


def chart(families: dict[str, dict[str, list[float]]]) -> str:
    width, height = len(families) * (WIDTH + MARGIN) + MARGIN, HEIGHT + 2 * MARGIN
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
             'font-family="sans-serif" font-size="13">',
             f'<rect width="{width}" height="{height}" fill="white"/>',
             '<g transform="rotate(-90)">',
             label(-height / 2, 16, "Collapse load over squash load"), "</g>"]
    for k, (title, curves) in enumerate(families.items()):
        parts += [f'<g transform="translate({MARGIN + 10 + k * (WIDTH + MARGIN)} {MARGIN})">',
                  *panel(title, curves), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def largest_gap(factors: Sequence[float], references: Sequence[float]) -> str:
    gap, slenderness = max(((factor / reference - 1, slenderness) for factor, reference, slenderness
                            in zip(factors, references, SLENDERNESSES)), key=lambda g: abs(g[0]))
    return f"{gap:+.1%} at {slenderness:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, default=common.work_file("column-curves.svg"))
    options = parser.parse_args()
    families = {title: {column.name: reduction_factors(column) for column in columns}
                for title, columns in FAMILIES.items()}
    options.plot.write_text(chart(families))
    common.print_table(
        ["column", "curve of EN 1993-1-1", "largest gap to that curve", "largest gap to AISC"],
        ([column.name, column.curve,
          largest_gap(families[title][column.name],
                      [eurocode(column.curve, x) for x in SLENDERNESSES]),
          largest_gap(families[title][column.name], [*map(aisc, SLENDERNESSES)])]
         for title, columns in FAMILIES.items() for column in columns))
    print(f"The plot is {options.plot}.")


if __name__ == "__main__":
    main()
