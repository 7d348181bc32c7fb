"""A collapse does not depend on units, numbering, orientation, origin or ranks."""
import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from frames import CLAMP, E, FY, G, frame, path

NODES = np.array([(0, 0, 0), (4, 0, 0), (1, 3, 0), (0.4, 0.3, 3), (3.5, 0.2, 3.2), (1.2, 2.6, 2.8)])
MEMBERS = [(1, 4, "rigid"), (2, 5, "rigid"), (3, 6, "rigid"), (4, 5, "sprung"), (5, 6, "rigid"),
           (6, 4, "rigid"), (2, 4, "pinned")]


def braced_frame(metre=1.0, kilonewton=1.0, turn=Rotation.identity(), origin=0.0, seed=None):
    """A frame that its brace's buckling takes past a peak, along the turned x axis."""
    stress = kilonewton / metre**2
    up = turn.apply([0.3, 1, 0.5]).tolist()
    model = frame(metre * turn.apply(NODES) + origin,
                  [(i, j, {"ends": ends, "up": list(up)}) for i, j, ends in MEMBERS],
                  {node: CLAMP for node in (1, 2, 3)},
                  section={"shape": "channel", **{key: metre * size for key, size in dict(
                      h=0.12, b=0.08, tw=0.007, tf=0.01).items()}},
                  material={"law": "bilinear", "E": E * stress, "G": G * stress, "fy": FY * stress,
                            "hardening": 0.01},
                  joints={"sprung": {"ry": 800 * kilonewton * metre}},
                  member_defaults={"bow": [0.002, 0.001], "divisions": 4})
    push, weight = turn.apply([kilonewton, 0, 0]), turn.apply([0, 0, -kilonewton / metre])
    model["loads"] = {"p": [{"nodes": [4], **dict(zip(("fx", "fy", "fz"), push.tolist()))}],
                      "w": [{"members": [4, 7], **dict(zip(("qx", "qy", "qz"), weight.tolist()))}]}
    axis = int(np.argmax(np.abs(push)))
    sway = 0.04 * metre * float(np.sign(push[axis]))
    model["analyses"] = [
        path("a", "displacement", sway, 10, f"4.u{'xyz'[axis]}",
             constant="w", watch=["m7.N.mid", "m4.My.i"]),
        path("b", "load", 100, 2, constant="w", watch=["m7.N.mid", "m4.My.i", "m1.T.j"])]
    if seed is not None:
        np.random.default_rng(seed).shuffle(model["nodes"])
        np.random.default_rng(seed).shuffle(model["members"])
    return model


def answers(run, metre=1.0, kilonewton=1.0):
    collapse, service = run.analyses.values()
    assert collapse["peak"]["passed"] and collapse["first_buckle"]["member"] == 7
    force, *moments = service["watch"].values()
    return collapse["peak_factor"], [force / kilonewton, *(m / kilonewton / metre for m in moments)]


@pytest.mark.parametrize("change, rank_count", [
    (dict(metre=1e3, kilonewton=1e3, origin=1e8), 1),
    (dict(metre=1e-3, kilonewton=1e-6, seed=1), 2),
    (dict(turn=Rotation.from_rotvec([0.2, -0.3, 0.25]), seed=2), 3),
    (dict(), 9),
], ids=["site millimetres", "tiny units", "turned", "more ranks than members"])
def test_the_answer_is_the_same(hone, change, rank_count):
    peak, forces = answers(hone.run(braced_frame()))
    units = {key: change[key] for key in ("metre", "kilonewton") if key in change}
    other_peak, other_forces = answers(hone.run(braced_frame(**change), ranks=rank_count), **units)
    assert other_peak == approx(peak, rel=2e-3 if "turn" in change else 1e-6)
    assert other_forces == approx(forces, rel=1e-5)
