"""Small structures whose buckling and critical loads are known."""
import math

E = 2e8
AREA, INERTIA, LENGTH = 0.01, 1e-6, 5.0
EULER = math.pi ** 2 * E * INERTIA / LENGTH ** 2
PIN = ["ux", "uy", "uz"]
CLAMP = PIN + ["rx", "ry", "rz"]


def general(**changes):
    return {"shape": "general", "A": AREA, "Iy": INERTIA, "Iz": INERTIA, "J": 2 * INERTIA,
            "material": "steel", **changes}


def model(**parts):
    return {"hone": 1, "materials": {"steel": {"law": "elastic", "E": E, "nu": 0.3}},
            "sections": {"s": general()}, **parts}


def analyses(kind, **by_name):
    return [{"name": name, "type": kind, **keys} for name, keys in by_name.items()]


def columns(count, divisions=16, foot=PIN, head=("ux", "uy"), **parts):
    """Separate upright columns. Number k, from 1, runs from node k up to node 100 + k."""
    numbers = range(1, count + 1)
    supports = [{"nodes": list(numbers), "fix": list(foot)}]
    if head:
        supports.append({"nodes": [100 + k for k in numbers], "fix": list(head)})
    return model(**{
        "plane": "xz",
        "member_defaults": {"divisions": divisions},
        "nodes": [[top + k, k, 0, z] for k in numbers for top, z in ((0, 0), (100, LENGTH))],
        "members": [[k, k, 100 + k, "s"] for k in numbers],
        "supports": supports,
        **parts})


def pushes(*forces):
    """A load on the heads of `columns`; compression is positive."""
    return [{"nodes": [101 + k], "fz": -force} for k, force in enumerate(forces)]


def in_space(plane_model):
    return {key: value for key, value in plane_model.items() if key != "plane"}


def shallow_trusses(count, rise, **parts):
    """Separate two-bar trusses of half-span 1. Number k, from 1, has its apex at node k."""
    numbers = range(1, count + 1)
    return model(
        plane="xz", member_defaults={"element": "bar"},
        nodes=[[base + k, 3 * k + x, 0, z] for k in numbers
               for base, x, z in ((0, 0, rise), (100, -1, 0), (200, 1, 0))],
        members=[[base + k, base + k, k, "s"] for k in numbers for base in (100, 200)],
        supports=[{"nodes": [base + k for k in numbers for base in (100, 200)], "fix": PIN}],
        **parts)


def snap_through(rise):
    """The peak load of such a truss and its apex's drop, where a bar's length cubed is L0."""
    unloaded = math.hypot(1, rise)
    length = unloaded ** (1 / 3)
    height = math.sqrt(length ** 2 - 1)
    return 2 * E * AREA * (1 / length - 1 / unloaded) * height, rise - height


def arch(degrees=120, count=20, **parts):
    """A pinned circular arch with nodes 0 to `count`."""
    angles = [math.radians(degrees) * (k / count - 0.5) for k in range(count + 1)]
    return model(
        plane="xz", member_defaults={"divisions": 2},
        nodes=[[k, 10 * math.sin(angle), 0, 10 * math.cos(angle)]
               for k, angle in enumerate(angles)],
        members=[[k, k, k + 1, "s"] for k in range(count)],
        supports=[{"nodes": [0, count], "fix": PIN}], **parts)
