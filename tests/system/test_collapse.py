"""`type: collapse`: its causes, limits, imperfections and checkpoints, against closed forms."""
import csv
import math
import pathlib
import tarfile

import numpy as np
import pytest
import yaml
from pytest import approx

from browsing import ask
from frames import (A, CLAMP, E, ELASTIC, FY, I_BEAM, MOVES, PIPE, STEEL, TWO_BAR_PEAK, beam,
                    collapse, frame, path, two_bar_load, two_bars)
from reference_cases import CASES

FORMAT_2 = pathlib.Path(__file__).parents[1] / "fixtures" / "format2"
TIP = {"p": [{"nodes": [2], "fz": -1.0}]}
SHEAR_STRESS = FY / math.sqrt(3)


def results(hone, model, ranks=1, **by_name):
    analyses = [collapse(name, **keys) for name, keys in by_name.items()]
    return hone.run({**model, "analyses": analyses}, ranks=ranks).analyses


def two_bar_peak(rise):
    return two_bar_load(np.linspace(0, rise, 20001), rise).max()


def test_the_factor_does_not_depend_on_the_size_of_the_load(hone, ranks):
    found = results(hone, two_bars(), ranks, plain={}, large={"load": {"p": 1e7}},
                    small={"load": "1e-7 p"}, held={"constant": {"p": 0.6 * TWO_BAR_PEAK}})
    assert [each["factor"] / TWO_BAR_PEAK for each in found.values()] == approx(
        [1, 1e-7, 1e7, 0.4], rel=2e-4, abs=0)
    assert {each["cause"] for each in found.values()} == {"limit"}
    assert found["plain"]["upper_bound"] and "upper bound" in found["plain"]["verdict"][0]
    assert found["plain"]["mesh_error"] == 0


def test_it_ends_a_little_past_collapse_and_gives_the_state_there(hone):
    run = hone.run(two_bars(analyses=[collapse(watch=["3.uz"], limits={"deflection": "none"})]))
    result, table = run.analyses["a"], run.table("a")
    assert 0.85 < table["factor"][-1] / result["factor"] <= 0.99
    assert table["factor"][result["step"]] == result["factor"]
    assert -result["watch"]["3.uz"] == approx(result["deflection"])
    with open(run.out / "a.forces.csv") as file:
        assert str(result["step"]) in {row["step"] for row in csv.DictReader(file)}


def test_the_strain_is_that_of_the_surface_over_one_depth(hone, ranks):
    """In an elastic cantilever it is M c / E I, half a depth from the root."""
    model = beam(2, {1: CLAMP}, section={"shape": "rect", "h": 0.3, "b": 0.1}, loads=TIP)
    result = results(hone, model, ranks, a={"limits": {"strain": 0.001}})["a"]
    assert (result["cause"], result["member"]) == ("strain", 1)
    assert result["factor"] == approx(0.001 * E * 0.1 * 0.3**2 / 6 / (2 - 0.15), rel=2e-3)


def test_the_inside_of_a_member_counts_as_deflection(hone):
    model = beam(4, {1: MOVES + ["rx"], 2: ["uy", "uz"]}, loads={"p": [{"members": [1], "qz": -1}]})
    result = results(hone, model, a={"limits": {"deflection": 0.01}})["a"]
    assert (result["cause"], result["deflected_member"]) == ("deflection", 1)
    assert result["factor"] == approx(0.01 * 384 * E * 8e-5 / (5 * 4**4), rel=2e-3)
    assert result["strain"] is None


def test_shear_and_open_torsion_stop_at_their_plastic_resistance(hone, ranks):
    """So stiff a link twists too little for the Wagner effect to carry any torque."""
    link = beam(0.2, {1: CLAMP}, section=I_BEAM, material={**STEEL, "G": 100 * E},
                loads={**TIP, "t": [{"nodes": [2], "mx": 1.0}]})
    found = results(hone, link, ranks, shear={}, twist={"load": "t"},
                    free={"limits": {"shear": "none"}})
    torsion_modulus = (2 * 0.15 * 0.011**2 + 0.278 * 0.007**2) / 2
    assert [found[name]["cause"] for name in ("shear", "twist")] == ["shear", "shear"]
    assert found["shear"]["factor"] == approx(0.3 * 0.007 * SHEAR_STRESS, rel=2e-3)
    assert found["twist"]["factor"] == approx(torsion_modulus * SHEAR_STRESS, rel=0.03)
    assert found["free"]["factor"] > 2 * found["shear"]["factor"]


def test_a_limit_passed_under_the_constant_load_gives_a_factor_of_zero(hone):
    result = results(hone, beam(4, {1: CLAMP}, loads=TIP),
                     a={"constant": {"p": 100}, "limits": {"deflection": 0.01}, "required": 1})["a"]
    assert (result["factor"], result["cause"], result["passed"]) == (0, "deflection", False)
    assert "constant load alone" in result["verdict"][0]


def test_the_joints_imperfection_is_tried_with_both_signs_and_the_lowest_governs(hone, ranks):
    """The truss's one mode, and its collapse mode, only change its rise."""
    run = hone.run(two_bars(analyses=[collapse(imperfection={"amplitude": 0.02})]), ranks=ranks)
    result = run.analyses["a"]
    assert [(each["mode"], each["sign"]) for each in result["runs"]] == [
        (None, 0), (1, 1), (1, -1), ("collapse", 1), ("collapse", -1)]
    assert [each["factor"] for each in result["runs"]] == approx(
        [two_bar_peak(rise) for rise in (0.2, 0.22, 0.18, 0.22, 0.18)], rel=2e-4)
    assert result["factor"] == result["runs"][2]["factor"] == max(run.table("a")["factor"])
    assert max(run.table("a.run2")["factor"]) == result["runs"][1]["factor"]
    assert not result["upper_bound"] and "mode 2, so that imperfection is left out" in run.stderr


def test_offset_joints_act_as_if_drawn_so(hone):
    """An arch of open, bowed members, whose only free joint is its crown."""
    def arch(rise, **keys):
        return frame([(-2, 0, 0), (0, 0, rise), (2, 0, 0)], [(1, 2), (2, 3)],
                     {1: CLAMP, 2: ["ux", "uy"], 3: CLAMP}, material=STEEL,
                     section={"shape": "channel", "h": 0.08, "b": 0.05, "tw": 0.005, "tf": 0.007},
                     member_defaults={"bow": [0.001, 0.002]}, loads=TIP, **keys)

    offset = results(hone, arch(0.25), a={"imperfection": {"amplitude": 0.03, "modes": "collapse"}})
    assert offset["a"]["factor"] == approx(results(hone, arch(0.22), a={})["a"]["factor"], rel=1e-3)


def test_modes_of_members_are_left_out(hone):
    """A pinned strut buckles first; the sway of the spring-held post is the first joint mode."""
    model = frame([(0, 0, 0), (0, 0, 4), (2, 0, 0), (2, 0, 4)], [(1, 2), (3, 4)],
                  {1: ["ux", "uz"], 2: ["ux"], 3: ["ux", "uz"], 4: {"springs": {"ux": 3000}}},
                  plane="xz", loads={"p": [{"nodes": [2], "fz": -1.0}, {"nodes": [4], "fz": -0.5}]})
    model["members"][1].append({"element": "bar"})
    runs = results(hone, model, a={"imperfection": {"amplitude": 0.01, "modes": 1}})["a"]["runs"]
    assert runs[1]["buckling_factor"] == approx(3000 * 4 / 0.5, rel=1e-6)


def test_the_mesh_error_is_near_what_finer_members_give(hone, ranks):
    def strut(divisions):
        return beam(3, {1: CLAMP, 2: CLAMP[1:]}, {"bow": [0, 0.004], "divisions": divisions},
                    section={**PIPE, "d": 0.05}, material=STEEL,
                    loads={"p": [{"nodes": [2], "fx": -1.0}]})

    coarse, fine = results(hone, strut(3), ranks, a={})["a"], results(hone, strut(64), a={})["a"]
    assert 0.5 < coarse["mesh_error"] / abs(1 - fine["factor"] / coarse["factor"]) < 2.5
    assert fine["mesh_error"] < 0.003


def test_a_yielded_column_goes_on_along_its_stable_branch_only_if_it_is_imperfect(hone):
    """It bifurcates about its weak axis at the tangent-modulus load, and then still gains."""
    def column(bow):
        return beam(2, {1: MOVES + ["rx"], 2: ["uy", "uz"]}, {"bow": [0, bow]},
                    section={"shape": "rect", "h": 0.15, "b": 0.05},
                    material={**STEEL, "fy": 1e4, "hardening": 0.25},
                    loads={"p": [{"nodes": [2], "fx": -1.0}]})

    tangent_modulus_load = math.pi**2 * 0.25 * E * 0.15 * 0.05**3 / 12 / 4
    perfect, bowed = (results(hone, column(bow), a={})["a"] for bow in (0, 1e-4))
    assert perfect["cause"] == "bifurcation"
    assert perfect["factor"] == approx(tangent_modulus_load, rel=3e-3)
    assert bowed["cause"] != "bifurcation" and 1.05 < bowed["factor"] / perfect["factor"] < 1.8
    assert bowed["critical_points"][0]["kind"] == "bifurcation"


def test_a_part_that_softens_or_snaps_within_one_member_is_not_stepped_over(hone):
    """A tie with an upper yield point, and a sine arch of rise 4 r drawn as one bowed member."""
    law = {"law": "multilinear", "nu": 0.3, "points": [[1e-3, 2e5], [1.1e-3, 1.8e5], [0.1, 2e6]]}
    tie = beam(1, {1: MOVES, 2: MOVES[1:]}, {"element": "bar"}, material=law,
               loads={"p": [{"nodes": [2], "fx": 1.0}]})
    gyration = math.sqrt(8e-5 / A)
    arch = beam(100, {1: ["ux", "uz"], 2: ["ux", "uz"]}, {"bow": [0, 4 * gyration / 100]},
                plane="xz", loads={"p": [{"members": [1], "qz": -1.0}]})
    arch_peak = (4 + 2 * math.sqrt(3**3 / 27) * 2) * gyration * E * 8e-5 * math.pi**5 / 4 / 100**4
    for model, peak in ((tie, 2e5 * A), (arch, arch_peak)):
        model["analyses"] = [collapse(), path("load", "load", 7 * peak, 1)]
        found = hone.run(model, expect=3).analyses
        assert found["a"]["factor"] == approx(peak, rel=0.01)
        assert found["load"]["first_peak"]["factor"] == approx(found["a"]["factor"], rel=2e-4)


def test_the_reserve_after_a_bifurcation_is_that_of_the_stable_branch(hone):
    """The elastica at a middle deflection of a fifth of the length carries 1.0568 Euler loads."""
    model = beam(5, {1: ["ux", "uz"], 2: ["uz"]}, {"divisions": 16}, plane="xz",
                 loads={"p": [{"nodes": [2], "fx": -1.0}]})
    model["sections"]["s"]["A"] = 1.0
    result = results(hone, model, a={"reserve": True, "limits": {"deflection": 1.04}})["a"]
    assert result["cause"] == "bifurcation"
    assert result["reserve"] / result["factor"] == approx(1.0568, rel=5e-3)


@pytest.mark.parametrize("load, keys, says", [
    ({"nodes": [1], "fz": -1.0}, {}, "the load moves nothing"),
    ({"nodes": [3], "fz": 1.0}, {"limits": {"strain": "none", "deflection": "none"}},
     "brings no collapse within the limits"),
    ({"nodes": [3], "fz": -1.0}, {"constant": {"p": 2 * TWO_BAR_PEAK}}, "collapses under 50"),
    ({"nodes": [3], "fz": -1.0},
     {"constant": {"p": 0.9 * TWO_BAR_PEAK}, "imperfection": {"amplitude": 0.02, "modes": 1}},
     "1 of the 3 runs could not finish"),
], ids=["still", "endless", "constant", "one-run"])
def test_a_run_that_cannot_finish_gives_no_factor(hone, load, keys, says):
    model = {**two_bars(analyses=[collapse(required=1e-9, **keys)]), "loads": {"p": [load]}}
    run = hone.run(model, expect=3)
    result = run.analyses["a"]
    assert says in run.stderr and "not known" in result["verdict"][0]
    assert (result["factor"], result["cause"], result["passed"]) == (None, None, None)
    assert (result["sure_factor"] > 0) == ("limits" in keys)


def resume_until_done(hone, model, out, ranks):
    for attempt in range(200):
        run = hone.run(model, "--resume", "--walltime", "0s", out=out, expect=None,
                       ranks=ranks if attempt % 8 == 3 else 1)
        if run.code != 4:
            return run, attempt
    raise AssertionError("it never finishes")


def test_a_study_stopped_in_every_stage_ends_as_an_unbroken_one(hone, tmp_path):
    model = FORMAT_2 / "model.yaml"
    whole = hone.run(model).analyses
    run, stops = resume_until_done(hone, model, tmp_path / "stopped.out", 2)
    assert run.code == 0 and stops > 10
    for key in ("factor", "reserve", "mesh_error", "deflection"):
        assert run.analyses["check"][key] == approx(whole["check"][key], rel=1e-5)
    assert run.analyses["check"]["verdict"] == whole["check"]["verdict"]
    assert len(run.analyses["check"]["runs"]) == 3
    assert run.analyses["push"]["first_peak"] == approx(whole["push"]["first_peak"])


def test_checkpoints_of_format_2_still_resume(hone, tmp_path):
    with tarfile.open(FORMAT_2 / "stops.tar.xz") as archive:
        archive.extractall(tmp_path / "stops")
    fresh = hone.run(FORMAT_2 / "model.yaml").analyses
    for stop in sorted((tmp_path / "stops").iterdir()):
        run = hone.run(FORMAT_2 / "model.yaml", "--resume", out=stop.rename(tmp_path / stop.name))
        assert "resuming from the checkpoint in" in run.stdout
        assert run.analyses["check"]["factor"] == approx(fresh["check"]["factor"], rel=5e-3)
        assert run.analyses["push"]["factor"] == approx(fresh["push"]["factor"], rel=5e-3)


def test_the_report_leads_with_the_collapse_factor_or_says_that_there_is_none(hone):
    model = yaml.safe_load((CASES / "collapse-dome.yaml").read_text())
    model["analyses"][0]["constant"] = {"dead": 100}
    run = hone.run(model, expect=3)
    headlines, facts, tables, axes = ask(run.out, """return [
      texts(".headline strong"), texts("dd"), all("table").map(cells), texts(".axis")];""")
    assert headlines == ["Not known", f"{run.analyses['a']['factor']:.3f}"]
    assert facts[0].startswith("FAILS") and facts[1] == "The load reaches a limit point"
    assert [len(table) for table in tables if table[0][0] == "Run"] == [4]
    assert axes == ["deflection (m)", "Load factor"]


def test_an_elastic_material_has_no_shear_limit(hone):
    model = beam(0.2, {1: CLAMP}, section=I_BEAM, material=ELASTIC, loads=TIP)
    assert results(hone, model, a={})["a"]["cause"] in ("strain", "deflection", "bifurcation")
