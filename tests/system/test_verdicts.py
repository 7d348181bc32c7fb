"""A nonlinear analysis leads with the figure that governs, in the log, summary and report."""
import math

import pytest
from pytest import approx

import snaps
from browsing import ask
from frames import (CLAMP, E, MOVES, PIPE, STEEL, TWO_BAR_PEAK, beam, path, two_bar_load, two_bars)

BUCKLING = {"name": "mode", "type": "buckling", "load": "p", "modes": 1}
PAGE = """return [texts(".headline strong"), texts(".headline"), texts("dd"), texts(".notice")];"""


def test_the_first_peak_leads_though_the_hanging_truss_carries_more(hone):
    run = hone.run(two_bars(analyses=[path("down", "displacement", -0.7, 5, "3.uz"),
                                      path("reversed", "displacement", -0.15, 5, "3.uz",
                                           {"p": -1})]))
    down, reverse = run.analyses.values()
    assert down["peak_factor"] > 5 * TWO_BAR_PEAK
    assert down["first_peak"]["factor"] == approx(TWO_BAR_PEAK, rel=1e-4)
    assert reverse["first_peak"]["factor"] == approx(-TWO_BAR_PEAK, rel=1e-4)
    assert down["verdict"][0].startswith(f"Peak load factor {down['first_peak']['factor']:.6g}")
    assert "with the load reversed" in reverse["verdict"][0]
    figures, labels, _, notices = ask(run.out, PAGE)
    assert [float(text.replace(",", "").replace("−", "-")) for text in figures] == approx(
        [TWO_BAR_PEAK, -TWO_BAR_PEAK], rel=1e-3)
    assert "reversed" in labels[1] and "moves node 3 the other way" in notices[0]


def test_a_turn_of_the_users_own_is_no_peak(hone):
    result = hone.run(two_bars(analyses=[
        path("a", "displacement", [-0.05, 0.02, -0.04], 3, "3.uz")])).analyses["a"]
    assert result["first_peak"] is None and result["verdict"][0].startswith("No peak")


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_displacement_control_of_the_carrier_finds_the_snap_and_never_goes_back(hone, seed, ranks):
    model, factor = snaps.snapping_structure(seed)
    node = model["loads"]["p"][1]["nodes"][0]
    model["analyses"] = [path("size", "load", 0.9 * factor, 1, watch=[f"{node}.uz"])]
    sag = hone.run(model).analyses["size"]["watch"][f"{node}.uz"]
    model["analyses"] = [path("a", "displacement", 1.3 * sag, 2, f"{node}.uz")]
    run = hone.run(model, ranks=ranks)
    moves = run.table("a")[f"{node}.uz"]
    assert run.analyses["a"]["first_peak"]["factor"] == approx(factor, rel=1e-3)
    assert moves == sorted(moves, reverse=True) and "could be crossed but not" not in run.stderr


def test_a_list_of_amplitudes_leads_with_the_lowest_or_says_that_it_is_unknown(hone):
    def amplitudes(name, to):
        return path(name, "displacement", to, 4, "3.uz",
                    imperfection={"from": "mode", "amplitude": [0.04, -0.02], "at": "joints"})

    run = hone.run(two_bars(analyses=[BUCKLING, amplitudes("far", -0.15),
                                      amplitudes("near", -0.09)]))
    far, near = run.analyses["far"], run.analyses["near"]
    lowest = max(two_bar_load(drop / 1000, 0.18) for drop in range(180))
    assert far["lowest_peak"] == {"factor": approx(lowest, rel=1e-4), "amplitude": -0.02,
                                  "kind": "limit"}
    assert far["verdict"][0].startswith("Lowest peak of the 2 paths")
    assert near["lowest_peak"] is None and "is not known" in near["verdict"][0]
    figures = ask(run.out, PAGE)[0]
    assert float(figures[1].replace(",", "")) == approx(lowest, rel=1e-3)
    assert figures[2] == "Not known"


def test_an_amplitude_that_goes_into_one_members_bow_is_warned_of(hone):
    def strut(**keys):
        return beam(3, {1: MOVES, 2: ["uy", "uz"]}, {"ends": "pinned"},
                    loads={"p": [{"nodes": [2], "fx": -1.0}]}, analyses=[BUCKLING, path(
                        "a", "load", 1, 1,
                        imperfection={"from": "mode", "amplitude": 0.09, **keys})])

    warned = hone.run(strut()).stderr
    assert "bows member 1 by 1/33" in warned and "at: joints" not in warned
    assert "moves no joint" in hone.run(strut(at="joints"), expect=3).stderr


def test_a_loss_of_stability_before_any_peak_comes_first(hone):
    euler = math.pi**2 * E * 2e-5 / 25
    result = hone.run(beam(5, {1: MOVES, 2: ["uy", "uz"]}, {"ends": "pinned"},
                           loads={"p": [{"nodes": [2], "fx": -1.0}]},
                           analyses=[path("a", "load", 2 * euler, 2)])).analyses["a"]
    assert result["verdict"][0].startswith("Stability is lost at factor")
    assert float(result["verdict"][0].split()[5]) == approx(euler, rel=2e-3)


def test_yield_after_the_peak_and_a_peak_at_a_huge_strain_are_called_so(hone):
    late = two_bars(0.05, material=STEEL, analyses=[path("a", "displacement", -0.15, 10, "3.uz")])
    assert "First to yield, after the peak" in hone.run(late).stdout
    law = {"law": "multilinear", "nu": 0.3, "points": [[1e-3, 2e5], [0.157, 3e5], [0.3, 2e5]]}
    tie = beam(1, {1: CLAMP, 2: CLAMP[1:]}, {"divisions": 1}, section=PIPE, material=law,
               loads={"p": [{"nodes": [2], "fx": 1.0}]},
               analyses=[path("a", "displacement", 0.2, 5, "2.ux")])
    assert "the strain is 157 times that of yield" in hone.run(tie).stderr


def test_the_share_of_the_work_that_a_snap_releases_is_reported(hone):
    run = hone.run(two_bars(spring=2e4, analyses=[path("a", "displacement", -0.45, 20, "4.uz")]))
    result = run.analyses["a"]
    assert 0.05 < result["checks"]["released"] < 1
    assert f"released {100 * result['checks']['released']:.2g}% of the work" in run.stdout
