"""Members, joints, member loads and supports against closed forms."""
import math

import numpy as np
import pytest
from pytest import approx

from frames import (A, CLAMP, E, FY, G, GENERAL, I_BEAM, IY, IZ, J, MOVES, STEEL, beam, frame,
                    linear, path)


def side_by_side(count, length, options, supports, **keys):
    """Separate beams along x: beam k, from 0, has nodes 2k + 1 and 2k + 2."""
    nodes = [(x, k, 0) for k in range(count) for x in (0, length)]
    members = [(2 * k + 1, 2 * k + 2, options(k)) for k in range(count)]
    held = {2 * k + 1 + end: fix for k in range(count) for end, fix in enumerate(supports) if fix}
    return frame(nodes, members, held, **keys)


def tips(count, **forces):
    return {"p": [{"nodes": [2 * k + 2 for k in range(count)], **forces}]}


def test_springs_keep_their_digits_from_release_to_rigid(hone, ranks):
    """A propped cantilever's root moment, with root springs over sixteen orders of magnitude."""
    ratios = [10.0**power for power in range(-8, 9, 2)]
    joints = {f"k{k}": {"ry": ratio * 3 * E * IY / 4} for k, ratio in enumerate(ratios)}
    model = side_by_side(len(ratios), 4, lambda k: {"ends": [f"k{k}", "rigid"]}, (CLAMP, MOVES),
                         joints=joints, loads={"p": [{"members": "all", "qz": -10.0}]},
                         analyses=[linear("a", [f"m{k + 1}.My.i" for k in range(len(ratios))])])
    moments = hone.run(model, ranks=ranks).analyses["a"]["watch"].values()
    assert list(moments) == approx([20 * r / (1 + r) for r in ratios], rel=1e-9, abs=1e-11)


def test_springs_in_every_direction_add_their_flexibility(hone):
    springs = dict(ux=1e5, uy=2e4, uz=3e4, rx=500.0, ry=4e3, rz=2e3)
    model = beam(2, {1: CLAMP}, {"ends": ["j", "rigid"]}, joints={"j": springs},
                 loads=tips(1, fx=1.0, fy=2.0, fz=3.0, mx=4.0),
                 analyses=[linear("a", ["2.ux", "2.uy", "2.uz", "2.rx"])])
    assert list(hone.run(model).analyses["a"]["watch"].values()) == approx([
        2 / (E * A) + 1 / 1e5, 2 * (8 / (3 * E * IZ) + 1 / 2e4 + 4 / 2e3),
        3 * (8 / (3 * E * IY) + 1 / 3e4 + 4 / 4e3), 4 * (2 / (G * J) + 1 / 500)], rel=1e-10)


def test_line_loads_give_the_forces_of_statics(hone, ranks):
    """Any number of divisions, clamped and pinned, with self weight adding to the load."""
    kinds = [(ends, divisions) for ends in ("rigid", "pinned") for divisions in (1, 2, 3, 8)]
    watch = [f"m{k + 1}.{item}" for k in range(8) for item in ("My.i", "My.mid", "Vz.i", "N.j")]
    model = side_by_side(8, 6, lambda k: dict(zip(("ends", "divisions"), kinds[k])), (CLAMP, CLAMP),
                         material={"law": "elastic", "E": E, "G": G, "weight": 100.0},
                         loads={"p": [{"members": "all", "qz": -9.0, "qx": 2.0},
                                      {"self_weight": [0, 0, -1]}]},
                         analyses=[linear("a", watch)])
    result = hone.run(model, ranks=ranks).analyses["a"]
    expected = [30, -15, -30, -6] * 4 + [0, -45, -30, -6] * 4
    assert list(result["watch"].values()) == approx(expected, abs=1e-8)
    assert result["checks"]["reactions"] < 1e-12


def test_shear_deformation_is_exact_for_any_divisions(hone):
    model = side_by_side(3, 1, lambda k: {"divisions": (1, 5, 64)[k]}, (CLAMP, None),
                         section={**GENERAL, "Asy": 2e-3, "Asz": 4e-3},
                         loads=tips(3, fy=1.0, fz=1.0),
                         analyses=[linear("a", [f"{n}.{d}" for n in (2, 4, 6) for d in MOVES[1:]])])
    expected = [1 / (3 * E * IZ) + 1 / (G * 2e-3), 1 / (3 * E * IY) + 1 / (G * 4e-3)] * 3
    assert list(hone.run(model).analyses["a"]["watch"].values()) == approx(expected, rel=1e-9)


def test_a_channel_loaded_at_its_centroid_twists_about_its_shear_centre(hone):
    h, b, t = 0.2, 0.1, 0.001
    web, flange = h - t, b - t / 2
    offset = 3 * flange**2 / (6 * flange + web) + flange**2 / (2 * flange + web)
    model = beam(2, {1: CLAMP}, section=dict(shape="channel", h=h, b=b, tw=t, tf=t, J=1e-7),
                 loads=tips(1, fz=1.0), analyses=[linear("a", ["2.rx", "m1.T.mid"])])
    twist, torque = hone.run(model).analyses["a"]["watch"].values()
    assert twist == approx(offset * 2 / (G * 1e-7), rel=2e-3)
    assert torque == approx(0, abs=1e-9)


def test_an_angle_deflects_along_its_principal_axes(hone):
    b, t = 0.1, 0.01
    squares = [(b * t, t / 2, b / 2, t, b), ((b - t) * t, (b + t) / 2, t / 2, b - t, t)]
    centre = sum(area * y for area, y, *_ in squares) / sum(square[0] for square in squares)
    inertia = sum(area * ((z - centre)**2 + depth**2 / 12) for area, _, z, _, depth in squares)
    product = sum(area * (y - centre) * (z - centre) for area, y, z, *_ in squares)
    model = beam(1, {1: CLAMP}, section=dict(shape="angle", h=b, b=b, t=t), loads=tips(1, my=1.0),
                 analyses=[linear("a", ["2.ry", "2.rz"])])
    expected = np.linalg.solve(E * np.array([[inertia, -product], [-product, inertia]]), [1, 0])
    assert list(hone.run(model).analyses["a"]["watch"].values()) == approx(expected, rel=1e-9)


def test_a_plane_holds_a_rolled_section_inside_the_member(hone):
    model = beam(2, {1: CLAMP}, {"roll": 30}, plane="xz", loads=tips(1, fz=1.0),
                 analyses=[linear("a", ["2.uz", "2.uy"])])
    stiffness = E * (IY * 0.75 + IZ * 0.25)
    assert list(hone.run(model).analyses["a"]["watch"].values()) == approx([8 / (3 * stiffness), 0])


def test_supports_that_settle_or_are_springs(hone, ranks):
    model = beam(4, {1: CLAMP, 2: {"fix": ["uz"], "springs": {"uy": 100.0}}},
                 loads={"sink": [{"nodes": [2], "uz": -1e-3}], "p": [{"nodes": [2], "fy": 1e-2}]})
    watch = ["2.uz", "2.fz", "2.uy", "2.fy"]
    model["analyses"] = [linear("a", watch, {"sink": 2, "p": 1}),
                         path("b", "load", 2, 2, load="sink", constant="p", watch=watch)]
    sway = 1e-2 / (100 + 3 * E * IZ / 64)
    expected = [-2e-3, -2e-3 * 3 * E * IY / 64, sway, -100 * sway]
    results = hone.run(model, ranks=ranks).analyses
    assert list(results["a"]["watch"].values()) == approx(expected, rel=1e-9)
    assert list(results["b"]["watch"].values()) == approx(expected, rel=1e-3)
    assert results["b"]["checks"]["energy"] < 1e-6


def test_a_spring_turns_with_its_member(hone):
    """Swung through a right angle about its hinge, a member still pulls on its axial spring."""
    model = beam(2, {1: CLAMP}, {"ends": ["j", "rigid"]}, plane="xz",
                 joints={"j": {"ux": 1e4, "ry": 1e-3}}, loads=tips(1, fz=-100.0),
                 analyses=[path("a", "displacement", -2.0101, 20, "2.uz", watch=["2.ux"])])
    result = hone.run(model).analyses["a"]
    assert result["factor"] == approx(1, rel=1e-4)
    assert result["watch"]["2.ux"] == approx(-2, abs=1e-4)


@pytest.mark.parametrize("control", ["displacement", "load"])
def test_a_spring_with_slack_yields_and_crosses_its_slack(hone, control):
    k, strength, hardening, gap = 1e4, 20.0, 0.1, 1e-3
    spring = {"k": k, "yield": strength, "hardening": hardening, "gap": gap}
    forces = [10.0, 30.0, -5.0, -25.0]
    travel = [gap + 1e-3, gap + 12e-3, -gap + 8.5e-3, -gap - 7e-3]
    moves = [slip + force / (E * A) for slip, force in zip(travel, forces)]
    analysis = path("a", control, forces if control == "load" else moves, 4,
                    None if control == "load" else "2.ux", watch=["2.ux"])
    model = beam(1, {1: CLAMP, 2: CLAMP[1:]}, {"ends": ["j", "rigid"]},
                 joints={"j": {"ux": spring}}, loads=tips(1, fx=1.0), analyses=[analysis])
    table = hone.run(model).table("a")
    reached = list(zip(table["factor"], table["2.ux"]))
    for point in zip(forces, moves):
        assert any(row == approx(point, rel=1e-6) for row in reached), point


def test_every_law_follows_masing_through_a_partial_reversal(hone):
    """A tie loaded, partly unloaded and loaded further comes back onto its first curve."""
    def ramberg_osgood(stress):
        return stress / E + 0.002 * (stress / FY)**8

    def multilinear(stress):
        return float(np.interp(stress, [0, 2e5, 3e5, 4e5], [0, 1e-3, 4e-3, 5e-2]))

    laws = [({"law": "ramberg-osgood", "E": E, "fy": FY, "n": 8}, ramberg_osgood),
            ({"law": "multilinear", "points": [[1e-3, 2e5], [4e-3, 3e5], [5e-2, 4e5]]},
             multilinear)]
    for law, strain in laws:
        turned = strain(3.2e5) - 2 * strain(2.5e5)
        for options in ({"element": "bar"}, {"divisions": 1}):
            model = beam(0.1, {1: CLAMP, 2: CLAMP[1:]}, options, material={**law, "G": G},
                         section={"shape": "rect", "h": 0.1, "b": 0.1}, loads=tips(1, fx=0.01))
            model["analyses"] = [path(name, "displacement", [0.1 * e for e in legs], 5, "2.ux")
                                 for name, legs in (("back", [strain(3.2e5), turned]),
                                                    ("on", [strain(3.2e5), turned, strain(3.5e5)]))]
            results = hone.run(model).analyses
            assert [result["factor"] for result in results.values()] == approx([-1.8e5, 3.5e5])


def converges(values, within):
    """Whether the changes with each doubling shrink, and the last is within the given share."""
    changes = np.abs(np.diff(values))
    return all(np.diff(changes) < 0) and changes[-1] < within * abs(values[-1])


def test_an_i_cantilever_cycled_into_yield_converges(hone):
    factors = []
    for divisions in (4, 8, 16, 32):
        model = beam(2, {1: CLAMP}, {"divisions": divisions, "warping": ["fixed", "free"]},
                     section=I_BEAM, material=STEEL, plane="xz", loads=tips(1, fz=1.0),
                     analyses=[path("a", "displacement", [0.06, -0.06, 0.06], 12, "2.uz")])
        result = hone.run(model).analyses["a"]
        assert result["checks"]["energy"] < 0.01
        factors.append(result["factor"])
    plastic_moment = FY * (0.15 * 0.011 * 0.289 + 0.007 * 0.278**2 / 4)
    assert converges(factors, 0.003)
    assert plastic_moment < 2 * factors[-1] < 1.25 * plastic_moment


def test_an_i_beam_that_buckles_sideways_inelastically_converges(hone):
    peaks = []
    for divisions in (4, 8, 16, 32):
        model = beam(2.5, {1: MOVES + ["rx"], 2: ["uy", "uz", "rx"]},
                     {"divisions": divisions, "bow": [0.001, 0]}, section=I_BEAM, material=STEEL,
                     loads={"p": [{"nodes": [1], "my": 1.0}, {"nodes": [2], "my": -1.0}]},
                     analyses=[path("a", "displacement", 0.025, 25, "1.ry")])
        result = hone.run(model).analyses["a"]
        assert result["peak"]["passed"] and result["first_yield"]["factor"] < result["peak_factor"]
        peaks.append(result["peak_factor"])
    assert converges(peaks, 0.002)
    assert 0.8 < peaks[-1] / (FY * (0.15 * 0.011 * 0.289 + 0.007 * 0.278**2 / 4)) < 1


def test_warping_stress_counts_towards_yield(hone):
    """Held at its root, a twisted I yields first at its flange tips; free to warp, it does not."""
    roots = ("fixed", "free")
    model = side_by_side(2, 1, lambda k: {"warping": [roots[k], "free"], "divisions": 32},
                         (CLAMP, None), section={**I_BEAM, "J": 1.6e-7}, material=STEEL,
                         loads=tips(2, mx=1.0), analyses=[linear("a", [])])
    warping = 0.011 * 0.15**3 * 0.289**2 / 24
    reach = math.sqrt(E * warping / (G * 1.6e-7))
    stress = reach * math.tanh(1 / reach) * (0.15 * 0.289 / 4) / warping
    utilisation = hone.run(model).analyses["a"]["utilisation"]
    assert utilisation == {"member": 1, "value": approx(stress / FY, rel=0.07)}
