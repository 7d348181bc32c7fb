"""The three controls of the nonlinear analysis, against paths known in closed form."""
import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import ellipe, ellipk

from frames import (A, CLAMP, E, FY, GENERAL, IY, IZ, MOVES, PIPE, STEEL, TWO_BAR_PEAK, beam, frame,
                    linear, path, two_bar_load, two_bars)

STRUT = {1: MOVES, 2: ["uy", "uz"]}
PUSH = {"p": [{"nodes": [2], "fx": -1.0}]}


def assert_on_two_bar_path(table):
    expected = two_bar_load(-np.array(table["3.uz"]))
    assert table["factor"] == approx(expected, abs=1e-6 * TWO_BAR_PEAK)


def test_every_control_finds_a_peak_between_its_steps(hone, ranks):
    model = two_bars(analyses=[path(control, control, -0.45, 3, "3.uz")
                               for control in ("displacement", "arclength")])
    run = hone.run(model, ranks=ranks)
    for control, result in run.analyses.items():
        assert_on_two_bar_path(run.table(control))
        assert result["peak"]["step"] == result["steps"]
        points = result["critical_points"]
        assert [point["kind"] for point in points] == ["limit", "limit"]
        assert [point["factor"] for point in points] == approx([TWO_BAR_PEAK, -TWO_BAR_PEAK])
        assert max(run.table(control)["factor"][:points[1]["step"]]) == approx(TWO_BAR_PEAK, 1e-4)
        assert "unstable_from" not in result


@pytest.mark.parametrize("steps", [1, 7])
def test_load_control_stops_at_the_peak_and_says_what_to_use(hone, steps):
    run = hone.run(two_bars(analyses=[path("a", "load", 3 * TWO_BAR_PEAK, steps, watch=["3.uz"])]),
                   expect=3)
    assert "peak" in run.stderr and "control: displacement" in run.stderr
    assert run.analyses["a"]["status"] == "failed"
    assert run.analyses["a"]["peak_factor"] == approx(TWO_BAR_PEAK, rel=1e-4)
    assert_on_two_bar_path(run.table("a"))


def test_load_control_stops_at_a_plastic_mechanism(hone):
    model = beam(1, STRUT, {"element": "bar"}, material={**STEEL, "hardening": 0}, loads=PUSH,
                 analyses=[path("a", "load", 2 * FY * A, 3)])
    run = hone.run(model, expect=3)
    assert "peak" in run.stderr
    assert run.analyses["a"]["peak_factor"] == approx(FY * A, rel=1e-4)


def test_arc_length_follows_a_snap_back_and_displacement_control_crosses_it(hone, ranks):
    spring = 2e4
    model = two_bars(spring=spring, analyses=[path(control, control, -0.45, 20, "4.uz",
                                                   watch=["3.uz", "4.uz"])
                                              for control in ("arclength", "displacement")])
    run = hone.run(model, ranks=ranks)
    for control, goes_back in (("arclength", True), ("displacement", False)):
        table, result = run.table(control), run.analyses[control]
        assert_on_two_bar_path(table)
        assert table["4.uz"][-1] == approx(-0.45)
        assert any(np.diff(table["4.uz"]) > 0) == goes_back
        assert result["peak_factor"] == approx(TWO_BAR_PEAK, rel=1e-4)
        assert result["snaps_crossed"] == (0 if goes_back else 1)
        assert (result["energy"]["released"] > 0) != goes_back
        assert result["checks"]["energy"] < 1e-3
    assert "Crossed 1 snap-back" in run.stdout


def test_a_control_that_cannot_get_there_is_told_so(hone):
    """The apex of a snapping truss passes on, but a bar hung from it is then merely carried."""
    model = two_bars(analyses=[path("a", "displacement", -1.0, 10, "4.uz")])
    model["nodes"].append([4, 1.0, 0.0, -1.0])
    model["members"].append([3, 2, 4, "s"])
    model["supports"].append({"nodes": [4], "fix": ["ux", "uy"]})
    run = hone.run(model, expect=3)
    assert "node 4 no longer moves" in run.stderr and "node 3 moves most" in run.stderr


def elastica(slope):
    """The load over Euler's, and the shortening over the length, at this end slope."""
    modulus = math.sin(slope / 2)**2
    first, second = float(ellipk(modulus)), float(ellipe(modulus))
    return (2 * first / math.pi)**2, 2 - 2 * second / first


@pytest.mark.parametrize("inertia", [1e-6, 4e-6], ids=["round", "flat"])
def test_a_straight_column_leaves_its_bifurcation_only_when_asked(hone, inertia):
    euler = math.pi**2 * E * 1e-6 / 25
    load, shortening = elastica(1.0)
    model = beam(5, STRUT, {"ends": "pinned", "divisions": 16},
                 section={**GENERAL, "A": 0.1, "Iy": inertia, "Iz": 1e-6}, loads=PUSH, analyses=[
                     path("stays", "load", 1.5 * euler, 4, watch=["2.ux"]),
                     path("load", "load", load * euler, 4, branch="switch", watch=["2.ux"]),
                     *(path(control, control, -5 * shortening, 10, "2.ux", branch="switch",
                            watch=["2.ux"]) for control in ("displacement", "arclength"))])
    run = hone.run(model)
    for name, result in run.analyses.items():
        point, = result["critical_points"]
        assert point["factor"] == approx(euler, rel=1e-4)
        assert point["kind"] == "bifurcation"
        assert point["multiplicity"] == (2 if inertia == 1e-6 else 1)
        assert ("unstable_from" in result) == (name == "stays")
        if name != "stays":
            assert result["factor"] == approx(load * euler, rel=1e-3)
            assert result["watch"]["2.ux"] == approx(-5 * shortening, rel=2e-3)
    assert "unstable" in run.stderr


def test_a_stocky_column_switches_at_its_plastic_bifurcation(hone):
    """With little hardening, a straight column carries its squash load and then bends."""
    squash = FY * math.pi * 0.095 * 0.005
    model = beam(2, STRUT, {"ends": "pinned"}, section=PIPE, material=STEEL, loads=PUSH, analyses=[
        path("stays", "displacement", -0.02, 20, "2.ux"),
        path("leaves", "displacement", -0.02, 20, "2.ux", branch="switch")])
    stays, leaves = hone.run(model).analyses.values()
    assert stays["factor"] == approx(squash * (0.99 + 0.01 * 0.01 * E / FY))
    assert stays["unstable_from"]["factor"] == approx(squash, rel=0.01)
    assert leaves["peak_factor"] == approx(squash, rel=0.01)
    assert leaves["factor"] < 0.6 * squash and leaves["first_buckle"]["member"] == 1
    assert leaves["critical_points"][0]["factor"] == approx(squash, rel=0.01)


def test_a_long_step_does_not_jump_past_a_nearly_straight_strut(hone):
    euler = math.pi**2 * E * IZ / 100
    model = beam(10, STRUT, {"ends": "pinned", "bow": [1e-5, 0]}, loads=PUSH,
                 analyses=[path("a", "displacement", -0.02, 2, "2.ux")])
    result = hone.run(model).analyses["a"]
    assert result["peak_factor"] == approx(euler, rel=2e-3)
    assert result["first_buckle"]["member"] == 1 and result["critical_points"] == []


def test_an_imperfection_inside_a_member_acts_as_a_bow(hone, ranks):
    """The mode moves no joint. Each peak lies a little above Perry's load at first yield."""
    amplitudes = [0.003, 0.012, 0.03]
    imperfection = {"from": "mode", "mode": 1, "amplitude": amplitudes}
    section = {"shape": "rect", "h": 0.12, "b": 0.08}
    model = beam(3, STRUT, {"ends": "pinned"}, section=section, material=STEEL, loads=PUSH)
    model["analyses"] = [{"name": "mode", "type": "buckling", "load": "p", "modes": 1},
                         path("a", "displacement", -0.02, 10, "2.ux", imperfection=imperfection)]
    run = hone.run(model, ranks=ranks)
    peaks = [entry["peak_factor"] for entry in run.analyses["a"]["sensitivity"]]
    assert run.table("a.sensitivity") == {"amplitude": amplitudes, "peak_factor": approx(peaks)}
    euler, squash = math.pi**2 * E * 0.12 * 0.08**3 / 12 / 9, FY * 0.12 * 0.08
    for amplitude, peak in zip(amplitudes, peaks):
        mean = (squash + (1 + 6 * amplitude / 0.08) * euler) / 2
        assert 1 < peak / (mean - math.sqrt(mean**2 - squash * euler)) < 1.2
    model["members"][0][4]["bow"] = [0.001, 0]
    model["analyses"] = [path("a", "displacement", -0.02, 10, "2.ux")]
    assert peaks[0] == approx(hone.run(model).analyses["a"]["peak_factor"], rel=3e-4)


def test_a_constant_load_that_cannot_be_carried_is_named(hone):
    model = beam(10, STRUT, {"ends": "pinned"}, loads=PUSH, analyses=[
        path("a", "load", 1, 2, constant={"p": 2 * math.pi**2 * E * IZ / 100})])
    assert "constant load is already past buckling" in hone.run(model, expect=3).stderr
    model = two_bars(analyses=[path("a", "load", 1, 2, constant={"p": 2 * TWO_BAR_PEAK})])
    assert "collapses under 50" in hone.run(model, expect=3).stderr


def test_rotations_are_continuous_through_two_turns(hone):
    moment = 4 * math.pi * E * IY / 3
    model = beam(3, {1: CLAMP}, {"divisions": 32}, plane="xz",
                 loads={"p": [{"nodes": [2], "my": moment}]},
                 analyses=[path("a", "load", 1, 16, watch=["2.ry", "2.ux"]),
                           path("b", "displacement", 4 * math.pi, 16, "2.ry")])
    run = hone.run(model)
    for name in "ab":
        table = run.table(name)
        assert table["2.ry"] == approx(4 * math.pi * np.array(table["factor"]), abs=1e-6)
    assert run.analyses["a"]["watch"]["2.ux"] == approx(-3)


def test_an_element_bent_past_its_range_is_refused(hone):
    model = beam(3, {1: CLAMP}, {"divisions": 1}, plane="xz",
                 loads={"p": [{"nodes": [2], "my": 1}]},
                 analyses=[path("a", "displacement", 4, 10, "2.ry")])
    assert "member 1 bends too sharply" in hone.run(model, expect=3).stderr


def test_smooth_steps_take_few_iterations(hone):
    model = hone.generate("grid", "--bays", "3x4", "--elastic", "--steps", 20)
    result = hone.run(model).analyses["a"]
    assert result["iterations"] <= 1.7 * result["steps"]


@pytest.mark.parametrize("ends", ["rigid", "pinned"])
def test_a_mechanism_is_named_and_a_slender_mast_is_not_one(hone, ranks, ends):
    count = 300 if ends == "rigid" else 2
    model = frame([(0, 0, k) for k in range(count + 1)], [(k + 1, k + 2) for k in range(count)],
                  {1: CLAMP}, member_defaults={"ends": ends},
                  loads={"p": [{"nodes": [count + 1], "fx": 1.0}]},
                  analyses=[linear("a", [f"{count + 1}.ux"])])
    run = hone.run(model, ranks=ranks, expect=0 if ends == "rigid" else 3)
    if ends == "rigid":
        assert list(run.analyses["a"]["watch"].values()) == approx([count**3 / (3 * E * IY)], 1e-8)
    else:
        assert run.stderr.count("mechanism: node") == 1


def test_arc_length_follows_the_snap_back_at_a_sharp_corner(hone):
    """A softening tie in series with a long elastic one, whose far end goes back as it softens."""
    law = {"law": "multilinear", "nu": 0.3, "points": [[1e-3, 2e5], [1.2e-3, 1e5], [2e-2, 1e5]]}
    model = frame([(0, 0, 0), (1, 0, 0), (5, 0, 0)], [(1, 2), (2, 3)],
                  {1: MOVES, 2: MOVES[1:], 3: MOVES[1:]}, material=law,
                  member_defaults={"element": "bar"}, loads={"p": [{"nodes": [3], "fx": 1.0}]},
                  analyses=[path("a", "arclength", 0.008, 10, "3.ux", watch=["2.ux", "3.ux"])])
    model["sections"]["thick"] = {"shape": "general", "A": 1.25 * A, "material": "m"}
    model["members"][1][3] = "thick"
    run = hone.run(model)
    table = run.table("a")
    assert table["factor"] == approx(np.interp(table["2.ux"], [0, 1e-3, 1.2e-3], [0, 2e3, 1e3]))
    assert sum(1100 < factor < 1900 and move > 1e-3
               for factor, move in zip(table["factor"], table["2.ux"])) > 0
    assert run.analyses["a"]["snaps_crossed"] == 0
    assert run.analyses["a"]["peak_factor"] == approx(2e3, rel=2e-4)
