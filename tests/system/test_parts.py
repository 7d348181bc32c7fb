"""Cables, prestress, strain, links, skew supports, following loads and envelopes."""
import csv
import math
import random
import re

import numpy as np
import pytest
from pytest import approx

from frames import (A, CLAMP, E, ELASTIC, FY, IY, MOVES, PIPE, STEEL, beam, collapse, frame, linear,
                    path)
from sample_runs import assert_same_results, datasets

CABLE, ROD = {"element": "cable"}, {"element": "bar", "only": "tension"}
LINK = {"element": "rigid"}


def canopy(seed, *analyses):
    """A pyramid on four legs with a king post, in which every part is drawn at random."""
    draw = random.Random(seed)

    def near(*point):
        return [x + draw.uniform(-0.2, 0.2) for x in point]

    corners = [(-2, -2), (2, -2), (2, 2), (-2, 2)]
    nodes = [*(near(x, y, 0) for x, y in corners), *(near(x, y, 3) for x, y in corners),
             near(0, 0, 4), near(0, 0, 2), near(3, 0, 3)]
    members = [(1 + k, 5 + k) for k in range(4)]
    members += [(5 + k, 5 + (k + 1) % 4, {"offset": [near(0, 0, 0), near(0, 0, 0)]})
                for k in range(4)]
    members += [(5 + k, 9, {"prestress": draw.uniform(-5, 0)}) for k in range(4)]
    members += [(9, 10, {"ends": "pinned"}), (6, 11, LINK)]
    members += [(5 + k, 10, {**CABLE, "prestress": draw.uniform(5, 10)}) for k in range(4)]
    members += [(1, 6, ROD), (2, 5, ROD), (11, 2, CABLE)]
    supports = {1: CLAMP, 2: {"fix": "pinned"}, 3: {"fix": ["uz"], "along": "tangential"},
                4: {"along": near(0, 0.5, 1), "springs": {"ux": 200}}}
    model = frame(nodes, members, supports, PIPE, {**STEEL, "weight": 77, "alpha": 1.2e-5},
                  faces=[[5, 6, 9], [7, 6, 9], [7, 8, 9], [8, 5, 9]], analyses=list(analyses),
                  member_defaults={"divisions": 4, "bow": [0.001, 0]})
    model["sections"]["rope"] = {"shape": "round", "d": 0.015, "material": "m"}
    model["members"][6][4]["bow"] = [0, 0]  # a bow would turn the load that follows it
    for row in model["members"][14:]:
        row[3] = "rope"
    model["loads"] = {
        "dead": [{"self_weight": [0, 0, -1]}, {"members": [5, 6], "temperature": 25}],
        "p": [{"faces": "all", "pn": {"x": [[-2, -1], [2, -0.3]]}, "follow": True},
              {"faces": "all", "pz": {"y": [[0, 0], [2, -0.5]]}, "projected": True},
              {"members": [7], "qy": [0.5, -1], "over": [0.25, 1], "axes": "member",
               "follow": True},
              {"members": [14], "fz": -1, "at": 0.5}, {"members": [15], "fz": -0.1, "at": 0.25},
              {"members": [9, 16], "strain": draw.uniform(-5e-5, 5e-5)},
              {"nodes": [11], "fx": 1}, {"nodes": [4], "uz": -0.002}]}
    return model


HELD = {"constant": "dead"}
TO_THE_PEAK = collapse(limits={"deflection": "none", "strain": "none"}, **HELD)


def test_the_analyses_agree_on_a_structure_with_every_part(hone):
    results = hone.run(canopy(
        0, TO_THE_PEAK, path("path", "displacement", -0.6, 30, at="9.uz", **HELD),
        {"name": "critical", "type": "critical", "load": "p", **HELD})).analyses
    assert results["a"]["factor"] == approx(results["critical"]["points"][0]["factor"], rel=2e-3)
    assert results["a"]["factor"] == approx(results["path"]["first_peak"]["factor"], rel=5e-3)
    assert results["path"]["checks"]["reactions"] < 1e-6
    assert results["path"]["checks"]["energy"] < 5e-3


def test_reactions_and_energy_balance_with_every_part(hone, ranks):
    buckling = {"name": "buckling", "type": "buckling", "load": "p", "modes": 1, **HELD}
    run = hone.run(canopy(ranks, linear("linear", [], **HELD), buckling, TO_THE_PEAK), ranks=ranks)
    results = run.analyses
    assert max(results[name]["checks"]["reactions"] for name in ("linear", "a")) < 1e-6
    assert results["a"]["checks"]["energy"] < 5e-3
    assert results["buckling"]["factors"][0] > results["a"]["factor"]
    totals = re.findall(r"f[xyz] = ([-+.\de]+)", hone.call("check", "model1.yaml").stdout)
    reactions = datasets(run.out)["analyses/linear/steps/reaction"][0].sum(axis=0)
    assert -reactions[:3] == approx(np.reshape(totals, (2, 3)).astype(float).sum(axis=0), abs=1e-3)


def test_every_part_goes_through_checkpoints_on_any_ranks(hone):
    model = canopy(4, path("push", "displacement", -0.3, 3, at="9.uz", **HELD))
    unbroken = hone.run(model).out
    out = hone.folder / "stopped.out"
    for stops in range(1, 9):
        hone.run(model, "--resume", "--walltime", "0s", out=out, expect=4, ranks=1 + (stops == 3))
    hone.run(model, "--resume", out=out, ranks=2)
    assert_same_results(out, unbroken)


def test_a_cable_yields_goes_slack_and_tightens_again(hone, ranks):
    """A bar of the same area stays elastic beside it, and the pair is strained to 3, 0 and 3 fy/E.
    """
    model = frame([(0, 0, 0), (1, 0, 0), (2, 0, 0)],
                  [(1, 2, {**CABLE, "prestress": 0.5 * A * FY}), (2, 3, {"element": "bar"})],
                  {1: MOVES, 2: ["uy", "uz"], 3: MOVES}, material={**STEEL, "hardening": 0},
                  loads={"p": [{"nodes": [2], "fx": 1}]})
    model["materials"]["hard"] = ELASTIC
    model["sections"]["hard"] = {**model["sections"]["s"], "material": "hard"}
    model["members"][1][3] = "hard"
    unit = FY / E
    model["analyses"] = [path("a", "displacement", [3 * unit, 0, 2.5 * unit], 12, at="2.ux",
                              watch=["2.ux", "m1.N.mid"])]
    run = hone.run(model, ranks=ranks)
    moves, forces = (np.array(run.table("a")[item]) for item in ("2.ux", "m1.N.mid"))
    stretched = np.maximum(np.maximum.accumulate(moves) / unit - 0.5, 0)
    assert forces / (A * FY) == approx(np.maximum(moves / unit + 0.5 - stretched, 0), abs=1e-7)
    assert (moves[0], forces.min()) == approx((-0.25 * unit, 0))
    assert set(datasets(run.out)["analyses/a/steps/state"][:, 0]) == {0, 1, 5}


def braced_bay(*analyses, rods=((1, 3), (2, 4))):
    """4 wide and 3 high, with pinned columns."""
    model = frame([(0, 0, 0), (4, 0, 0), (4, 0, 3), (0, 0, 3)],
                  [(1, 4), (2, 3), (3, 4), *((*rod, ROD) for rod in rods)], {1: MOVES, 2: MOVES},
                  material={**STEEL, "hardening": 0}, plane="xz", analyses=list(analyses),
                  member_defaults={"element": "bar"},
                  loads={"dead": [{"nodes": [3, 4], "fz": -100}], "p": [{"nodes": [4], "fx": 1}],
                         "back": [{"nodes": [4], "fx": -1}]})
    model["sections"]["rod"] = {"shape": "general", "A": 1e-4, "material": "m"}
    for row in model["members"][3:]:
        row[3] = "rod"
    return model


def test_bracing_that_gravity_slackens_takes_wind_from_either_side(hone, ranks):
    results = hone.run(braced_bay(
        collapse(loads=["p", "back"], constant="dead"),
        path("load", "load", 20, 2, load="back", constant="dead", watch=["4.ux"]),
        {"name": "b", "type": "linear", "loads": ["p", "back"], "constant": "dead",
         "watch": ["m4.N.mid"]}), ranks=ranks).analyses
    sway = FY / E * 5 / 0.8 + 0.75 * (100 + 18) * 3 / (E * A)
    limit = 0.8 * 1e-4 * FY - 200 * sway / 3
    assert [run["factor"] for run in results["a"]["runs"]] == approx([limit] * 2, rel=2e-3)
    assert results["load"]["first_peak"] is None
    assert results["b"]["envelope"]["m4.N.mid"] == {
        "min": 0, "min_load": "back", "max": approx(1.25), "max_load": "p"}


def test_slack_members_that_leave_a_mechanism_are_named(hone, ranks):
    model = braced_bay(linear("a", [], "back"), path("b", "load", 1, 2, load="back"),
                       {"name": "c", "type": "buckling", "load": "back"}, rods=[(1, 3)])
    for result in hone.run(model, expect=3, ranks=ranks).analyses.values():
        assert re.search("mechanism: node [34] .* where member 4 is slack", result["message"])


@pytest.mark.parametrize("model, says", [
    (braced_bay(collapse(load="dead"), rods=[]), "node [34] is free in ux"),
    (beam(4, {1: MOVES, 2: ["uy", "uz"]}, {"bow": [0.001, 0], "prestress": 1}, section=PIPE,
          loads={"p": [{"members": [1], "qy": 1}]}, analyses=[collapse()]), "free in rx")],
    ids=["a bay that falls over", "a bowed beam that spins"])
def test_a_mechanism_that_no_tension_holds_is_named(hone, model, says):
    assert re.search(f"mechanism: .*{says}", hone.run(model, expect=3).stderr)


def test_a_strut_between_cables_needs_nothing_to_stop_its_spin(hone):
    anchors = [(2 * math.cos(k * math.tau / 3), 2 * math.sin(k * math.tau / 3), z)
               for z in (2, -2) for k in range(3)]
    cables = [(3 + k, 1 + k // 3, {**CABLE, "prestress": 100}) for k in range(6)]
    factors = []
    for ends in ("rigid", "pinned"):
        model = frame([(0, 0, 1), (0, 0, -1), *anchors], [(1, 2, {"ends": ends}), *cables],
                      dict.fromkeys(range(3, 9), MOVES), PIPE, STEEL,
                      member_defaults={"bow": [0.001, 0]}, analyses=[collapse()],
                      loads={"p": [{"nodes": [1], "fz": -1, "fx": 0.1}, {"nodes": [2], "fz": 0.9}]})
        factors.append(hone.run(model).analyses["a"]["factor"])
    assert factors[0] == approx(factors[1], rel=2e-3)


def test_a_rigid_ladder_slides_on_two_skew_supports(hone, ranks):
    """Its foot runs along (1, 1, 0) against a spring, as its top goes down a wall."""
    out, length, k = math.sqrt(0.5), 5, 10
    model = frame([(3 * out, 3 * out, 0), (0, 0, 4), (13 * out, 13 * out, 0)],
                  [(1, 2, LINK), (1, 3, {"element": "bar"})],
                  {1: {"fix": ["uz"], "along": [1, -1, 0]}, 2: ["ux", "uy"], 3: MOVES},
                  {"shape": "general", "A": k * 10 / E}, loads={"p": [{"nodes": [2], "fz": -1}]},
                  analyses=[path("a", "displacement", -3.5, 7, at="2.uz",
                                 watch=["2.uz", "1.fz", "m1.N.mid", "m1.My.mid"])])
    table = hone.run(model, ranks=ranks).table("a")
    height = 4 + np.array(table["2.uz"])
    reach = np.sqrt(length**2 - height**2)
    thrust = k * (reach - 3)
    assert table["factor"] == approx(thrust * height / reach, abs=1e-6)
    assert table["1.fz"] == approx(table["factor"], abs=1e-6)
    assert table["m1.N.mid"] == approx(-thrust * length / reach, abs=1e-6)
    assert table["m1.My.mid"] == approx(0 * height, abs=1e-6)


def test_a_rigid_post_tips_over_though_its_load_moves_nothing(hone, ranks):
    model = frame([(0, 0, 0), (1, 0, 3)], [(1, 2, LINK)],
                  {1: {"fix": MOVES, "springs": {"ry": 30}}}, plane="xz",
                  loads={"p": [{"nodes": [2], "fx": -1, "fz": -3}]},
                  analyses=[collapse(), {"name": "b", "type": "buckling", "load": "p", "modes": 1},
                            {"name": "c", "type": "critical", "load": "p"}])
    results = hone.run(model, ranks=ranks).analyses
    assert [results["a"]["factor"], *results["b"]["factors"],
            results["c"]["points"][0]["factor"]] == approx([3] * 3, rel=1e-3)


def test_a_kinked_chain_swings_into_line_with_its_load(hone):
    model = frame([(0, 0, 0), (0, 0, -2), (1.5, 0, -4)],
                  [(1, 2, CABLE), (2, 3, {"element": "bar"})], {1: MOVES},
                  loads={"p": [{"nodes": [3], "fz": -0.96, "fy": 0.28}]},
                  analyses=[path("a", "load", 1, 2, watch=["3.ux", "3.uy"])])
    assert hone.run(model).analyses["a"]["watch"] == approx({"3.ux": -1.5, "3.uy": 0.28 * 4.5},
                                                            rel=1e-5)


def test_a_linear_analysis_warns_that_it_takes_a_cable_as_straight(hone):
    model = beam(50, {1: MOVES, 2: MOVES}, CABLE, loads={"p": [{"members": [1], "qz": -1}]},
                 analyses=[linear("linear", []), path("a", "load", 1, 1, watch=["2.fx"])])
    results = hone.run(model).analyses
    assert "takes cables as straight" in results["linear"]["warnings"][0]
    assert results["a"]["watch"]["2.fx"] == approx((E * A * 50**2 / 24)**(1 / 3), rel=2e-3)
    assert results["a"]["checks"]["energy"] < 5e-3


def test_a_following_tip_force_bends_a_cantilever_as_the_elastica(hone, ranks):
    """From the tip, with angles measured from its own, angle'' = load cos(angle)."""
    load, steps, angle, rate = 3, 20000, 0, 0
    for _ in range(steps):
        middle = angle + rate / (2 * steps)
        rate += load * math.cos(middle) / steps
        angle = middle + rate / (2 * steps)
    force = {"members": [1], "fz": E * IY / 16, "at": 1, "axes": "member", "follow": True}
    model = beam(4, {1: CLAMP}, {"divisions": 16}, plane="xz", loads={"p": [force]},
                 analyses=[path("a", "load", load, 6, watch=["2.ry"])])
    assert hone.run(model, ranks=ranks).analyses["a"]["watch"]["2.ry"] == approx(-angle, rel=2e-3)


def test_the_envelope_is_that_of_the_loads_run_alone(hone, ranks):
    """More nodes than one rank writes at a time."""
    model = hone.generate("grid", "--bays", "12", "--divisions", "1")
    model["loads"]["wind, east"] = [{"nodes": "all", "fx": 0.3}]
    model["combinations"] = {"uplift": {"snow": -0.4, "wind, east": -1}}
    names = ["snow", "wind, east", "uplift"]
    model["analyses"] = [
        {"name": "all", "type": "linear", "loads": names},
        {"name": "modes", "type": "buckling", "loads": names[::2], "modes": 1},
        *(linear(f"alone{k}", [], name) for k, name in enumerate(names)),
        {"name": "mode", "type": "buckling", "load": "uplift", "modes": 1}]
    run = hone.run(model, ranks=ranks)
    results, stored = run.analyses, datasets(run.out)
    assert results["all"]["factorisations"] == 1
    factors = [each["factor"] for each in results["modes"]["runs"]]
    assert factors[1] == approx(results["mode"]["factors"][0], rel=1e-6)
    assert results["modes"]["factors"] == approx([min(factors)])
    for field in ("force", "reaction", "displacement"):
        alone = np.array([stored[f"analyses/alone{k}/steps/{field}"][0] for k in range(3)])
        if field == "reaction":
            alone = alone[:, stored["model/nodes/supported"] > 0]
        alone = alone.reshape(3, -1)
        with open(run.out / f"all.envelope-{field}s.csv") as file:
            rows = list(csv.DictReader(file))
        for side, bound in (("min", alone.min(axis=0)), ("max", alone.max(axis=0))):
            governing = alone[[names.index(row[f"{side}_load"]) for row in rows], range(len(rows))]
            for found in (governing, [float(row[side]) for row in rows]):
                np.testing.assert_allclose(found, bound, atol=1e-8 * abs(alone).max())
