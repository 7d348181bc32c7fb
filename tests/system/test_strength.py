"""A member's strength at the default settings, against limit analysis and the codes' rules."""
import math

import pytest
from pytest import approx

from frames import CLAMP, E, FY, I_BEAM, MOVES, PIPE, STEEL, beam, collapse, frame, linear, path

PLASTIC = {**STEEL, "hardening": 0.0}
SHEAR_YIELD = FY / math.sqrt(3)
RECT = {"shape": "rect", "h": 0.2, "b": 0.1}
RECT_MP = FY * 0.1 * 0.2**2 / 4
BOX = {"shape": "box", "h": 0.2, "b": 0.1, "tw": 0.005, "tf": 0.005}
SLIDING_CLAMP = CLAMP[1:]


def warnings_of(run, name="a"):
    return " ".join(run.analyses[name]["warnings"])


@pytest.mark.parametrize("far_end, load, limit", [
    (SLIDING_CLAMP, {"qz": -1.0}, 16 / 3**2),
    (["uy", "uz"], {"qz": -1.0}, (6 + 4 * math.sqrt(2)) / 3**2),
    (SLIDING_CLAMP, {"fz": -1.0, "at": 0.3}, 2 / (3 * 0.3 * 0.7)),
], ids=["ends", "span", "point-load"])
def test_hinges_give_the_limit_load_and_carry_no_more_than_mp(hone, ranks, far_end, load, limit):
    watch = [f"m1.My.{place}" for place in ("i", "mid", "j")]
    model = beam(3, {1: CLAMP, 2: far_end}, section=RECT, material=PLASTIC, plane="xz",
                 loads={"p": [{"members": "all", **load}]},
                 analyses=[collapse(watch=watch, limits={"strain": "none", "deflection": 0.06})])
    run = hone.run(model, ranks=ranks)
    assert run.analyses["a"]["factor"] == approx(limit * RECT_MP, rel=0.015)
    assert max(abs(moment) for name in watch for moment in run.table("a")[name]) < 1.003 * RECT_MP


@pytest.mark.parametrize("section, modulus", [
    (PIPE, math.pi * (0.1**3 - 0.09**3) / 12),
    ({"shape": "round", "d": 0.1}, math.pi * 0.1**3 / 12),
    (RECT, 0.1**2 * (3 * 0.2 - 0.1) / 6),
    (BOX, 2 * 0.195 * 0.095 * 0.005),
], ids=["pipe", "round", "rect", "box"])
def test_a_closed_or_solid_section_yields_at_its_plastic_torque(hone, section, modulus):
    model = beam(1, {1: CLAMP}, section=section, material=PLASTIC,
                 loads={"p": [{"nodes": [2], "mx": 1.0}]},
                 analyses=[path("a", "displacement", 0.4, 10, at="2.rx")])
    assert hone.run(model).analyses["a"]["factor"] == approx(modulus * SHEAR_YIELD, rel=0.015)


def test_torsion_and_tension_yield_together_by_von_mises(hone, ranks):
    area, radius = math.pi * 0.095 * 0.005, 0.0475
    model = beam(1, {1: CLAMP}, section=PIPE, material=PLASTIC,
                 loads={"pull": [{"nodes": [2], "fx": 0.6 * FY * area}],
                        "p": [{"nodes": [2], "mx": 1.0}]},
                 analyses=[path("a", "displacement", 0.1, 10, at="2.rx", constant="pull")])
    torque = hone.run(model, ranks=ranks).analyses["a"]["factor"]
    wagner = 0.6 * FY * area * radius**2 * 0.1
    assert torque == approx(0.8 * SHEAR_YIELD * area * radius + wagner, rel=0.005)


def test_a_smooth_law_in_torsion_follows_its_own_curve(hone):
    """By von Mises, a thin tube's shear stress is s / sqrt(3) at the shear strain sqrt(3) e,
    if the material is incompressible."""
    stress, area, radius = 1.05 * FY, math.pi * 0.098 * 0.002, 0.049
    shear = math.sqrt(3) * (stress / E + 0.002 * (stress / FY)**8)
    model = beam(1, {1: CLAMP}, section={**PIPE, "t": 0.002},
                 material={"law": "ramberg-osgood", "E": E, "nu": 0.5, "fy": FY, "n": 8},
                 loads={"p": [{"nodes": [2], "mx": 1.0}]},
                 analyses=[path("a", "displacement", shear / radius, 20, at="2.rx")])
    assert hone.run(model).analyses["a"]["factor"] == approx(
        stress / math.sqrt(3) * area * radius, rel=0.01)


def test_torsion_that_is_kept_elastic_is_checked_instead(hone):
    resistance = math.pi * (0.1**3 - 0.09**3) / 12 * SHEAR_YIELD
    model = beam(1, {1: CLAMP}, section={**PIPE, "torsion": "elastic"}, material=PLASTIC,
                 loads={"p": [{"nodes": [2], "mx": resistance}]}, analyses=[collapse()])
    result = hone.run(model).analyses["a"]
    assert (result["cause"], result["factor"]) == ("shear", approx(1, rel=0.005))


EVERY_STATE = [linear("linear", []), {"name": "energy", "type": "energy", "load": "p"},
               path("nonlinear", "load", 1, 2)]


def test_a_short_link_is_checked_in_shear(hone, ranks):
    resistance = 0.3 * 0.007 * SHEAR_YIELD
    model = beam(0.2, {1: CLAMP, 2: ["uy", "rx", "ry", "rz"]}, section=I_BEAM, material=STEEL,
                 loads={"p": [{"nodes": [2], "fz": -1.5 * resistance}]},
                 analyses=[*EVERY_STATE, collapse()])
    run = hone.run(model, ranks=ranks)
    for analysis in EVERY_STATE:
        assert "member 1 carries 1.5 times its plastic resistance" in warnings_of(
            run, analysis["name"])
    assert run.analyses["a"]["cause"] == "shear"
    assert run.analyses["a"]["factor"] == approx(1 / 1.5, rel=0.005)


@pytest.mark.parametrize("section, share, warns", [
    ({**PIPE, "t": 0.0005}, 0.6, True), ({**PIPE, "t": 0.0005}, 0.2, False), (PIPE, 1.02, False),
    ({**BOX, "tw": 0.002}, 0.5, True), ({**I_BEAM, "b": 0.4, "tw": 0.02}, 0.9, True),
    ({**I_BEAM, "tw": 0.012}, 1.02, False),
])
def test_a_slender_section_warns_only_at_a_strain_that_it_cannot_reach(hone, section, share, warns):
    model = beam(0.5, {1: CLAMP, 2: CLAMP}, section=section, material=STEEL,
                 loads={"p": [{"nodes": [2], "ux": -share * 0.5 * FY / E}]}, analyses=EVERY_STATE)
    run = hone.run(model)
    for analysis in EVERY_STATE:
        assert ("member 1 may buckle locally" in warnings_of(run, analysis["name"])) == warns


@pytest.mark.parametrize("residual", ["rolled", "welded", "cold-formed"])
@pytest.mark.parametrize("section, area", [
    (PIPE, math.pi * 0.095 * 0.005), (BOX, 0.02 - 0.19 * 0.09),
    ({"shape": "angle", "h": 0.15, "b": 0.1, "t": 0.01}, 0.0024)], ids=["pipe", "box", "angle"])
def test_residual_stress_softens_a_tie_and_leaves_its_strength(hone, section, area, residual):
    model = beam(1, {1: CLAMP, 2: SLIDING_CLAMP}, section={**section, "residual": residual},
                 material=PLASTIC, loads={"p": [{"nodes": [2], "fx": FY * area}]},
                 analyses=[path("a", "displacement", [FY / E, 3 * FY / E], 10, at="2.ux")])
    table = hone.run(model).table("a")
    at_yield = next(factor for factor, move in zip(table["factor"], table["2.ux"])
                    if move == approx(FY / E))
    assert 0.7 < at_yield < 0.98
    assert table["factor"][-1] == approx(1, rel=0.002)


def test_the_energy_method_names_what_it_lacks(hone):
    for section, load, name in [({"residual": 0.3}, {}, "`residual`"),
                                ({}, {"height": 0.1}, "`height`")]:
        model = beam(2, {1: CLAMP}, section={**I_BEAM, **section}, material=STEEL,
                     loads={"p": [{"members": "all", "qz": -1.0, **load}]}, analyses=EVERY_STATE)
        assert name in hone.run(model, expect=2).stderr


def test_moment_frames_need_no_more_than_the_default_divisions(hone):
    def portal(divisions):
        return frame([(0, 0, 0), (0, 0, 3), (5, 0, 3.5), (5, 0, 0)], [(1, 2), (2, 3), (3, 4)],
                     {1: CLAMP, 4: MOVES}, I_BEAM, STEEL, plane="xz",
                     member_defaults={"divisions": divisions}, analyses=[collapse()],
                     loads={"p": [{"nodes": [2], "fx": 1.0}, {"members": [2], "qz": -0.5},
                                  {"members": [2], "fz": -1.0, "at": 0.4}]})

    coarse, fine = (hone.run(portal(count)).analyses["a"]["factor"] for count in (8, 64))
    assert coarse == approx(fine, rel=0.015)
