"""Small models for the tests of members and paths, in kN and m."""
import numpy as np

E, G, FY = 2.0e8, 8.0e7, 3.0e5
ELASTIC = {"law": "elastic", "E": E, "G": G}
STEEL = {"law": "bilinear", "E": E, "G": G, "fy": FY, "hardening": 0.01}
A, IY, IZ, J = 0.01, 8.0e-5, 2.0e-5, 1.0e-5
GENERAL = {"shape": "general", "A": A, "Iy": IY, "Iz": IZ, "J": J}
PIPE = {"shape": "pipe", "d": 0.1, "t": 0.005}
I_BEAM = {"shape": "i", "h": 0.3, "b": 0.15, "tw": 0.007, "tf": 0.011}
MOVES, TURNS = ["ux", "uy", "uz"], ["rx", "ry", "rz"]
CLAMP = MOVES + TURNS


def frame(nodes, members, supports, section=GENERAL, material=ELASTIC, **keys):
    """Nodes and members are numbered from 1; a member is (i, j) or (i, j, options)."""
    return {
        "hone": 1,
        "materials": {"m": material},
        "sections": {"s": {**section, "material": "m"}},
        "nodes": [[n + 1, *map(float, point)] for n, point in enumerate(nodes)],
        "members": [[m + 1, *member[:2], "s", *member[2:]] for m, member in enumerate(members)],
        "supports": [{"nodes": [node], **(fix if isinstance(fix, dict) else {"fix": list(fix)})}
                     for node, fix in supports.items()],
        **keys,
    }


def beam(length, supports, options=None, **keys):
    """One member along x."""
    return frame([(0, 0, 0), (length, 0, 0)], [(1, 2, options or {})], supports, **keys)


def linear(name, watch, load="p", **keys):
    return {"name": name, "type": "linear", "load": load, "watch": watch, **keys}


def collapse(name="a", **keys):
    return {"name": name, "type": "collapse", **({} if "loads" in keys else {"load": "p"}), **keys}


def path(name, control, to, steps, at=None, load="p", **keys):
    """`at` is the controlled freedom, such as "2.uz"."""
    where = {"node": int(at.split(".")[0]), "dof": at.split(".")[1]} if at else {}
    return {"name": name, "type": "nonlinear", "load": load, "control": control, "to": to,
            "steps": steps, **where, **keys}


def two_bars(rise=0.2, spring=None, **keys):
    """Von Mises's truss of half span 1, loaded at node 3, or at node 4 through a soft bar."""
    model = frame([(-1, 0, 0), (1, 0, 0), (0, 0, rise)], [(1, 3), (2, 3)],
                  {1: MOVES, 2: MOVES, 3: ["ux", "uy"]}, member_defaults={"element": "bar"},
                  loads={"p": [{"nodes": [4 if spring else 3], "fz": -1.0}]}, **keys)
    if spring:
        model["sections"]["soft"] = {"shape": "general", "A": spring * 10 / E, "material": "m"}
        model["nodes"].append([4, 0.0, 0.0, rise + 10])
        model["members"].append([3, 3, 4, "soft"])
        model["supports"].append({"nodes": [4], "fix": ["ux", "uy"]})
    return model


def two_bar_load(drop, rise=0.2):
    """The load that holds that truss's apex `drop` below where it started."""
    unloaded, length = np.hypot(1, rise), np.hypot(1, rise - np.asarray(drop))
    return 2 * E * A * (1 - length / unloaded) * (rise - np.asarray(drop)) / length


TWO_BAR_PEAK = float(two_bar_load(np.linspace(0, 0.2, 200001)).max())
