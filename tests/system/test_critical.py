"""`type: critical`, against closed forms, and carried points against those traced from zero."""
import math

import h5py
import pytest
from pytest import approx

from stability_models import (AREA, CLAMP, E, EULER, LENGTH, PIN, analyses, arch, columns,
                              in_space, pushes, shallow_trusses, snap_through)


def critical(hone, structure, ranks=1, **by_name):
    return hone.run({**structure, "analyses": analyses("critical", **by_name)}, ranks=ranks)


def column(points, key):
    return [point[key] for point in points]


def test_a_shallow_truss_snaps_at_its_peak_at_any_scale(hone, ranks):
    peak, drop = snap_through(0.2)
    truss = shallow_trusses(1, 0.2, loads={"p": [{"nodes": [1], "fz": -peak}]})
    found = critical(hone, truss, ranks, plain={"load": "p", "watch": ["1.uz"]},
                     large={"load": {"p": 1e6}}, small={"load": {"p": 1e-6}},
                     loaded={"load": "p", "constant": {"p": 0.6}}).analyses
    points = [analysis["points"][0] for analysis in found.values()]
    assert column(points, "factor") == approx([1, 1e-6, 1e6, 0.4], rel=1e-7, abs=0)
    assert column(points, "kind") == ["limit"] * 4
    assert column(points, "multiplicity") == [1] * 4
    assert points[0]["watch"]["1.uz"] == approx(-drop, rel=1e-6)


def test_trusses_that_snap_together_are_one_multiple_point(hone):
    load = [{"nodes": list(range(1, 10)), "fz": -snap_through(0.1)[0]}]
    point, = critical(hone, shallow_trusses(9, 0.1, loads={"p": load}),
                      a={"load": "p"}).analyses["a"]["points"]
    assert (point["factor"], point["kind"], point["multiplicity"]) == (approx(1), "limit", 9)


def test_the_first_of_two_close_points_is_found(hone):
    pair = columns(2, loads={"p": pushes(EULER, 1.0002 * EULER), "one": pushes(EULER)})
    found = critical(hone, pair, both={"load": "p"}, one={"load": "one"}).analyses
    (both,), (one,) = found["both"]["points"], found["one"]["points"]
    assert one["factor"] == approx(1, rel=1e-4)
    assert both["factor"] == approx(one["factor"] / 1.0002, rel=1e-7)
    assert (both["kind"], both["multiplicity"]) == ("bifurcation", 1)
    assert column(both["mode"]["members"], "id") == [2]


def test_many_equal_struts_give_a_high_multiplicity(hone, ranks):
    struts = in_space(columns(40, loads={"p": pushes(*[EULER] * 40)},
                              member_defaults={"ends": "pinned"}))
    point, = critical(hone, struts, ranks, a={"load": "p"}).analyses["a"]["points"]
    assert point["factor"] == approx(1, rel=2e-4)
    assert (point["kind"], point["multiplicity"]) == ("bifurcation", 80)


def test_another_mode_takes_over(hone, ranks):
    loads = {"a": pushes(1, 0.5), "b": pushes(1, 1), "c": pushes(0.4, 2), "d": pushes(500, 0)}
    clamped = columns(2, foot=CLAMP, head=["ux", "ry"], loads=loads)
    run = critical(hone, clamped, ranks, a={"loads": list(loads), "watch": ["m1.N.mid"]})
    points = run.analyses["a"]["points"]
    factors = column(points, "factor")
    assert factors == approx([4 * EULER / largest for largest in (1, 1, 2, 500)], rel=3e-4)
    assert column(points, "multiplicity") == [1, 2, 1, 1]
    assert column(points, "carried") == [False, True, True, True]
    assert [points[k]["mode"]["members"][0]["id"] for k in (0, 2, 3)] == [1, 2, 1]
    boundary = run.table("a")
    assert boundary["factor"] == approx(factors)
    assert boundary["m1.N.mid"] == approx([-f * p for f, p in zip(factors, (1, 1, 0.4, 500))])
    with h5py.File(run.out / "results.h5") as results:
        assert results["analyses/a/modes/factor"][:] == approx(factors)
        assert results["analyses/a/tables/main"][:, 1] == approx(factors)


def skewed(share):
    """Moves a share of the crown's load to one side."""
    return [{"nodes": [10], "fz": abs(share) - 1},
            {"nodes": [7 if share > 0 else 13], "fz": -abs(share)}]


def test_a_bifurcation_becomes_a_limit_point_and_comes_back(hone, ranks):
    shares = [0, 0.3, 0, 0.1, -0.2, 0.001, 0]
    loads = {f"e{k}": skewed(share) for k, share in enumerate(shares)}
    found = critical(hone, arch(loads=loads), ranks, carried={"loads": list(loads)},
                     **{name: {"load": name} for name in loads}).analyses
    carried = found["carried"]["points"]
    traced = [found[name]["points"][0] for name in loads]
    assert column(carried, "factor") == approx(column(traced, "factor"), rel=1e-6)
    kinds = ["limit" if share else "bifurcation" for share in shares]
    assert column(carried, "kind") == column(traced, "kind") == kinds
    assert all(column(carried, "carried")[1:4])


def test_a_point_is_not_carried_on_to_a_branch_beyond_a_bifurcation(hone):
    """A deep arch sways stably, and the swayed branch has a limit point of its own."""
    loads = {"side": skewed(0.3), "crown": skewed(0)}
    found = critical(hone, arch(215, loads=loads), both={"loads": list(loads)},
                     crown={"load": "crown"}).analyses
    after, alone = found["both"]["points"][1], found["crown"]["points"][0]
    assert (after["factor"], after["kind"]) == (approx(alone["factor"]), "bifurcation")


def test_a_point_is_carried_between_settlements(hone):
    def shortening(*shares):
        return [{"nodes": [101 + k], "uz": -share * EULER * LENGTH / (E * AREA)}
                for k, share in enumerate(shares)]

    held = columns(2, head=PIN, loads={"a": shortening(1, 0.5), "b": shortening(1.6, 2)})
    points = critical(hone, held, a={"loads": ["a", "b"], "watch": ["101.fz"]}).analyses[
        "a"]["points"]
    assert column(points, "factor") == approx([1, 0.5], rel=1e-4)
    assert points[1]["carried"]
    assert points[1]["watch"]["101.fz"] == approx(-0.8 * EULER, rel=1e-4)


@pytest.mark.parametrize("yields_at, buckles_at", [(0.1, 0.25), (0.6, 0.6), (1.5, 1)])
def test_a_yielding_column_buckles_at_the_tangent_modulus_load(hone, yields_at, buckles_at):
    """As shares of the Euler load. The tangent modulus is a quarter of E."""
    euler = math.pi ** 2 * E * 0.05 ** 4 / 12 / LENGTH ** 2
    steel = {"law": "bilinear", "E": E, "nu": 0.3, "fy": yields_at * euler / 0.05 ** 2,
             "hardening": 0.25}
    strut = columns(1, 8, materials={"steel": steel},
                    sections={"s": {"shape": "rect", "h": 0.05, "b": 0.05, "material": "steel"}},
                    loads={"p": pushes(euler), "q": pushes(2 * euler)})
    found = critical(hone, strut, a={"loads": ["p", "q"]}).analyses["a"]
    assert column(found["points"], "factor") == approx([buckles_at, buckles_at / 2], rel=5e-4)
    assert column(found["points"], "kind") == ["bifurcation"] * 2
    assert not any(column(found["points"], "carried"))
    warnings = " ".join(found["warnings"])
    assert "path dependent" in warnings
    assert ("continued loading" in warnings) == (yields_at < 1)


def test_a_load_with_no_critical_point_is_told_so_and_the_rest_are_kept(hone):
    loads = {"push": pushes(EULER), "pull": pushes(-EULER), "twice": pushes(2 * EULER)}
    run = hone.run(columns(1, loads=loads, analyses=analyses("critical", a={"loads": list(loads)})),
                   expect=3)
    assert "(pull) has no critical point" in run.stderr
    assert column(run.analyses["a"]["points"], "factor") == [
        approx(1, rel=1e-4), None, approx(0.5, rel=1e-4)]


def test_a_constant_load_past_buckling_is_told_so(hone):
    past = analyses("critical", a={"load": "p", "constant": {"p": 1.2}})
    run = hone.run(columns(1, loads={"p": pushes(EULER)}, analyses=past), expect=3)
    assert "constant load" in run.stderr
    assert run.analyses["a"]["points"] == []


def test_a_carried_point_survives_a_checkpoint(hone):
    loads = {f"e{k}": skewed(0.1 * k + 0.2) for k in range(3)}
    sweep = arch(loads=loads, analyses=analyses("critical", a={"loads": list(loads)}))
    whole = hone.run(sweep)
    stopped = hone.run(sweep, "--walltime", "0.001s", expect=4)
    assert len(stopped.analyses["a"]["points"]) == 1
    resumed = hone.run(sweep, "--resume", ranks=2, out=stopped.out)
    assert resumed.table("a")["factor"] == approx(whole.table("a")["factor"], rel=1e-8)
    assert column(resumed.analyses["a"]["points"], "carried") == [False, True, True]
