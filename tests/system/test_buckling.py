"""`type: buckling`, against closed forms and a dense solver."""
import math

import h5py
import numpy
import pytest
from pytest import approx

from stability_models import (AREA, CLAMP, E, EULER, INERTIA, LENGTH, PIN, analyses, columns,
                              general, in_space, model, pushes)


def buckle(hone, structure, ranks=1, **by_name):
    return hone.run({**structure, "analyses": analyses("buckling", **by_name)}, ranks=ranks)


def said(analysis):
    return " ".join(analysis["warnings"])


def test_a_pinned_column_has_eulers_loads_at_any_scale(hone, ranks):
    run = buckle(hone, columns(1, loads={"p": pushes(EULER)}), ranks,
                 plain={"load": "p", "modes": 3, "watch": ["m1.N.mid"]},
                 large={"load": {"p": 1e6}, "modes": 3},
                 small={"load": {"p": 1e-6}, "modes": 3},
                 loaded={"load": "p", "constant": {"p": 0.75}, "modes": 2},
                 pulled={"load": "p", "constant": {"p": -2}, "modes": 1})
    found = run.analyses
    factors = numpy.array(found["plain"]["factors"])
    assert factors == approx([1, 4, 9], rel=3e-4)
    assert found["large"]["factors"] == approx(factors / 1e6, rel=1e-9)
    assert found["small"]["factors"] == approx(factors * 1e6, rel=1e-9)
    assert found["loaded"]["factors"] == approx(factors[:2] - 0.75, rel=1e-8)
    assert found["pulled"]["factors"] == approx(factors[:1] + 2, rel=1e-8)
    assert found["plain"]["confirmed"]
    assert found["plain"]["watch"]["m1.N.mid"] == approx(-EULER)
    with h5py.File(run.out / "results.h5") as results:
        shapes = {name: results[f"analyses/{name}/modes/shape"][0, :, 0] for name in found}
    for shape in shapes.values():
        assert shape == approx(numpy.sin(numpy.linspace(0, math.pi, 17)), abs=1e-5)


def test_a_clamped_member_buckles_between_still_joints(hone):
    clamped = columns(2, foot=CLAMP, head=["ux", "ry"], loads={"p": pushes(0.5, 1)})
    found = buckle(hone, clamped, a={"load": {"p": EULER}, "modes": 3}).analyses["a"]
    assert found["factors"] == approx([4, 8, (2 * 4.493409 / math.pi) ** 2], rel=3e-4)
    assert [mode["scope"] for mode in found["modes"]] == ["local"] * 3
    assert [mode["members"] for mode in found["modes"]] == [
        [{"id": member, "share": 1}] for member in (2, 1, 2)]


def test_a_cantilever_sways_under_its_own_weight(hone):
    """Greenhill's column: q L^3 / (E I) = 7.8373."""
    weight = [{"members": "all", "qz": -E * INERTIA / LENGTH ** 3}]
    found = buckle(hone, columns(1, 32, CLAMP, None, loads={"q": weight}),
                   a={"load": "q", "modes": 1}).analyses["a"]
    assert found["factors"] == approx([7.8373], rel=1e-3)
    assert found["modes"][0]["scope"] == "overall"


def test_a_settlement_buckles_a_held_column(hone):
    shortening = [{"nodes": [101], "uz": -EULER * LENGTH / (E * AREA)}]
    found = buckle(hone, columns(1, head=PIN, loads={"s": shortening}), a={"load": "s"})
    assert found.analyses["a"]["factors"][:2] == approx([1, 4], rel=1e-4)


def test_every_copy_of_a_repeated_factor_is_found(hone, ranks):
    struts = in_space(columns(15, loads={"p": pushes(*[EULER] * 15)},
                              member_defaults={"ends": "pinned"}))
    found = buckle(hone, struts, ranks, past={"load": "p", "modes": 33},
                   within={"load": "p", "modes": 4}).analyses
    assert found["past"]["factors"] == approx([1] * 30 + [4] * 3, rel=1e-3)
    assert found["within"]["factors"] == approx([1] * 4, rel=1e-3)


def test_close_factors_are_told_apart(hone):
    ratios = [1 + 2e-5 * k for k in range(60)]
    crowd = columns(60, 4, loads={"p": pushes(*[EULER / ratio for ratio in ratios])})
    factors = buckle(hone, crowd, a={"load": "p", "modes": 10}).analyses["a"]["factors"]
    assert [factor / factors[0] for factor in factors] == approx(ratios[:10], rel=1e-9)


def test_a_slack_tie_does_not_hide_the_positive_factors(hone):
    """Reversed, the load would buckle the tie at a billionth of the column's factor."""
    pair = columns(2, loads={"p": pushes(EULER, -EULER)},
                   sections={"s": general(), "tie": general(Iy=1e-9 * INERTIA)})
    pair["members"][1][3] = "tie"
    assert buckle(hone, pair, a={"load": "p", "modes": 2}).analyses["a"]["factors"] == approx(
        [1, 4], rel=1e-4)


def random_truss(seed):
    """A space truss of bars, and its positive factors from dense matrices."""
    random = numpy.random.default_rng(seed)
    points = random.uniform(-1, 1, (12, 3))
    bars = [(int(i), j) for j in range(3, 12) for i in random.permutation(j)[:4]]
    forces = random.uniform(-1, 1, (12, 3))
    elastic, geometric, parts = numpy.zeros((36, 36)), numpy.zeros((36, 36)), []
    for i, j in bars:
        length = numpy.linalg.norm(points[j] - points[i])
        difference = numpy.kron(numpy.eye(12)[j] - numpy.eye(12)[i], numpy.eye(3))
        stretch = (points[j] - points[i]) / length @ difference
        elastic += E * AREA / length * numpy.outer(stretch, stretch)
        parts.append((length, difference, stretch))
    moves = numpy.linalg.solve(elastic[9:, 9:], forces.ravel()[9:])
    for length, difference, stretch in parts:
        geometric += E * AREA / length ** 2 * (stretch[9:] @ moves) * (
            difference.T @ difference - numpy.outer(stretch, stretch))
    inverses = numpy.linalg.eigvals(numpy.linalg.solve(elastic[9:, 9:], -geometric[9:, 9:])).real
    truss = model(
        member_defaults={"element": "bar"},
        nodes=[[k, *point] for k, point in enumerate(points.tolist())],
        members=[[k, i, j, "s"] for k, (i, j) in enumerate(bars)],
        supports=[{"nodes": [0, 1, 2], "fix": PIN}],
        loads={"p": [{"nodes": [k], **dict(zip(("fx", "fy", "fz"), force))}
                     for k, force in enumerate(forces.tolist())]})
    return truss, sorted(1 / inverses[inverses > 0])


def test_a_random_truss_agrees_with_a_dense_solver(hone, ranks):
    truss, factors = random_truss(ranks)
    found = buckle(hone, truss, ranks, a={"load": "p", "modes": 6}).analyses["a"]
    assert found["factors"] == approx(factors[:6], rel=1e-7)


def test_more_modes_than_exist_gives_those_that_do(hone, ranks):
    """One cubic element has two factors: 12 and 60 times E I / L^2."""
    load = pushes(E * INERTIA / LENGTH ** 2)
    found = buckle(hone, columns(1, 1, loads={"p": load}), ranks,
                   asked={"load": "p", "modes": 50}, default={"load": "p"}).analyses
    assert found["asked"]["factors"] == approx([12, 60], rel=1e-4)
    assert "50 modes were asked for, but only 2 exist" in said(found["asked"])
    assert found["default"]["factors"] == approx([12, 60], rel=1e-4)
    assert not found["default"]["warnings"]


@pytest.mark.parametrize("keys, words", [
    ({"load": {"p": -1}}, "no positive buckling factor"),
    ({"load": "grounded"}, "no positive buckling factor"),
    ({"load": "p", "constant": {"p": 1.01}}, "already past buckling"),
])
def test_a_load_without_a_factor_is_told_so(hone, keys, words):
    loads = {"p": pushes(EULER), "grounded": [{"nodes": [1], "fz": -1}]}
    run = hone.run(columns(1, loads=loads, analyses=analyses("buckling", a=keys)), expect=3)
    assert words in run.stderr
    assert run.analyses["a"]["factors"] == []


def test_round_off_in_an_idle_member_gives_no_factor(hone):
    hanger = model(
        nodes=[[1, 0, 0, 0], [2, 1.1, 2.3, -3.7], [3, 4.3, 1.9, -2.9]],
        members=[[1, 1, 2, "s"], [2, 2, 3, "s"]], supports=[{"nodes": [1], "fix": CLAMP}],
        loads={"p": [{"nodes": [2], "fx": 1.1, "fy": 2.3, "fz": -3.7}]},
        analyses=analyses("buckling", a={"load": "p"}))
    assert "no positive buckling factor" in hone.run(hanger, expect=3).stderr


def test_a_pure_twist_is_a_finite_mode(hone):
    """With no warping stiffness the load is G J A / (Iy + Iz), whatever the shape."""
    torsion = 1e-5 * INERTIA
    twisting = in_space(columns(1, foot=PIN + ["rz"], sections={"s": general(J=torsion)},
                                loads={"p": pushes(1)}))
    run = buckle(hone, twisting, a={"load": "p", "modes": 2})
    assert run.analyses["a"]["factors"] == approx([E / 2.6 * torsion * AREA / (2 * INERTIA)] * 2)
    with h5py.File(run.out / "results.h5") as results:
        assert 0 < abs(results["analyses/a/modes/displacement"][:]).max() <= 1


def sprung_column(kappa, **spring):
    """Clamped at both ends through springs."""
    return columns(1, foot=CLAMP, head=["ux", "ry"], loads={"p": pushes(EULER)},
                   joints={"j": {"ry": {"k": kappa * E * INERTIA / LENGTH, **spring}}},
                   member_defaults={"divisions": 16, "ends": "j"})


@pytest.mark.parametrize("kappa, xi", [(2, 0.47 * math.log10(2) + 0.34),
                                       (50, 0.19 * math.log10(50) + 0.62), (300, 1)])
def test_the_knockdown_follows_the_fit(hone, kappa, xi):
    found = buckle(hone, sprung_column(kappa), sprung={"load": "p", "knockdown": True},
                   rigid={"load": "p", "knockdown": "rigid"}).analyses
    linear = found["sprung"]["factors"][0]
    half_wave = math.pi * math.sqrt(linear) / 2
    assert -2 * half_wave / math.tan(half_wave) == approx(kappa, rel=5e-3)
    assert found["sprung"]["knockdown"] == approx(
        {"kappa": kappa, "alpha": 0.7 * xi, "factor": 0.7 * xi * linear, "linear_factor": linear})
    assert found["rigid"]["knockdown"]["factor"] == approx(0.7 * xi * 4, rel=1e-4)


def test_the_knockdown_has_no_value_for_soft_joints(hone):
    found = buckle(hone, sprung_column(0.5, gap=0.01),
                   a={"load": "p", "knockdown": True}).analyses["a"]
    assert found["knockdown"] == {"kappa": approx(0.5), "alpha": None, "factor": None}
    assert "no value below 1" in said(found)
    assert "taken as linear" in said(found)


def test_an_iterative_solver_finds_factors_but_cannot_confirm_them(hone):
    both = analyses("buckling", a={"load": "p", "modes": 2}) + analyses("critical", b={"load": "p"})
    run = hone.run(columns(1, loads={"p": pushes(EULER)}, analyses=both),
                   "-ksp_type", "cg", "-pc_type", "jacobi", "-ksp_rtol", "1e-12", expect=3)
    assert run.analyses["a"]["factors"] == approx([1, 4], rel=1e-4)
    assert not run.analyses["a"]["confirmed"]
    assert "may have been missed" in said(run.analyses["a"])
    assert "use the default direct solver" in run.stderr


def test_yield_before_buckling_is_pointed_out(hone):
    stocky = columns(
        1, loads={"p": pushes(1)},
        materials={"steel": {"law": "bilinear", "E": E, "nu": 0.3, "fy": 2e5, "hardening": 0.01}},
        sections={"s": {"shape": "rect", "h": 0.5, "b": 0.5, "material": "steel"}})
    found = buckle(hone, stocky, a={"load": "p", "modes": 1}).analyses["a"]
    assert f"{found['factors'][0] / 0.25 / 2e5:.3g} times that of yield" in said(found)
