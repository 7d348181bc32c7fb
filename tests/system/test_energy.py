"""`type: energy`: against `linear`, closed forms, limit loads and the stiffness method."""
import math
import random

import h5py
import numpy as np
import pytest

ALL = ["ux", "uy", "uz", "rx", "ry", "rz"]
FORCES = ["N", "Vy", "Vz", "T", "My", "Mz"]
REACTIONS = ["fx", "fy", "fz", "mx", "my", "mz"]
E, FY = 2e8, 3e5
FLAT = {"law": "bilinear", "E": E, "nu": 0.3, "fy": FY, "hardening": 0}
ELASTIC = {"law": "elastic", "E": E, "nu": 0.3, "weight": 77}
RISING = {
    "bilinear": {**FLAT, "hardening": 0.01},
    "plateau": {"law": "multilinear", "nu": 0.3,
                "points": [[0.0015, FY], [0.004, FY], [0.02, 1.3 * FY], [0.1, 1.6 * FY]]},
    "ramberg-osgood": {"law": "ramberg-osgood", "E": E, "nu": 0.3, "fy": FY, "n": 12},
    "menegotto-pinto": {**FLAT, "law": "menegotto-pinto", "hardening": 0.02, "R0": 15,
                        "cR1": 0.925, "cR2": 0.15},
}
SHAPES = {
    "pipe": {"shape": "pipe", "d": 0.2, "t": 0.008},
    "round": {"shape": "round", "d": 0.12},
    "rect": {"shape": "rect", "h": 0.15, "b": 0.08},
    "box": {"shape": "box", "h": 0.2, "b": 0.15, "tw": 0.006, "tf_top": 0.014, "tf_bottom": 0.008},
    "i": {"shape": "i", "h": 0.25, "b": 0.2, "tw": 0.01, "tf": 0.016},
    "channel": {"shape": "channel", "h": 0.25, "b": 0.12, "tw": 0.012, "tf": 0.018, "Cw": 0},
    "tee": {"shape": "tee", "h": 0.2, "b": 0.2, "tw": 0.014, "tf": 0.02, "Cw": 0},
    "angle": {"shape": "angle", "h": 0.2, "b": 0.15, "t": 0.02, "Cw": 0},
}
GENERAL = {"shape": "general", "A": 5e-3, "Iy": 4e-5, "Iz": 2e-5, "J": 3e-5, "Asy": 1e-3,
           "Asz": 2e-3}
JOINTS = {
    "sprung": {"ux": 4e5, "uy": 1e5, "uz": 2e5, "rx": 900, "ry": 4e3, "rz": 2e3},
    "hinge": {"ry": 0, "rz": 5e3},
    "slide": {"ux": 0, "uz": 3e4},
}


def frame(material, sections, nodes, members, supports, load, analyses, **more):
    return {"hone": 1, "materials": {"m": material},
            "sections": {name: {**shape, "material": "m"} for name, shape in sections.items()},
            "nodes": [[k + 1, *map(float, at)] for k, at in enumerate(nodes)],
            "members": [[k + 1, *member] for k, member in enumerate(members)],
            "supports": supports, "loads": {"p": load},
            "analyses": [{"name": name, "type": "energy", "load": "p", **keys}
                         for name, keys in analyses.items()], **more}


def random_frame(seed, plane=False):
    """A chain of rigid members, tied across by members of every other kind."""
    draw = random.Random(seed)

    def vector(names, size):
        return {name: draw.uniform(-size, size) for name in names
                if not plane or name in ("fx", "fz", "my", "qx", "qz", "ux", "uz", "ry")}

    nodes = [[draw.uniform(0, 6), 0 if plane else draw.uniform(0, 6), draw.uniform(0, 6)]
             for _ in range(9)]
    sections = {**SHAPES, "general": GENERAL}
    names = list(sections)
    ends = ["pinned", ["rigid", "pinned"], ["pinned", "sprung"], "sprung", ["hinge", "slide"],
            ["slide", "pinned"], "hinge"]
    members = [[k, k + 1, names[(k + seed) % 9], {"roll": draw.uniform(-90, 90)}]
               for k in range(1, 9)]
    for k, kind in enumerate(ends):
        roll = draw.choice([0, 90, 180]) if plane else draw.uniform(-90, 90)
        members.append([k + 1, k + 3, draw.choice(names), {"ends": kind, "roll": roll}])
    members += [[1, 6, "pipe", {"element": "bar"}], [4, 9, "general", {"element": "bar"}]]
    for member in members:
        if plane and member[2] == "general":
            member[3]["roll"] = 90
    supports = [{"nodes": [1], "fix": ALL}, {"nodes": [9], "fix": ["ux", "uy", "uz"]},
                {"nodes": [5], "springs": {"ux": 3e3, "uz": 1e4, "ry": 2e3}}]
    load = [{"nodes": [n], **vector(REACTIONS, 20)} for n in range(2, 10)]
    load += [{"members": [m + 1], **vector(["qx", "qy", "qz"], 5)} for m in range(len(members))]
    load += [{"nodes": [1], **vector(ALL, 0.002)}]
    held = ["fx", "fz", "my"] if plane else REACTIONS
    watch = [f"{n}.{d}" for n in range(1, 10) for d in (["ux", "uz", "ry"] if plane else ALL)]
    watch += [f"1.{f}" for f in held] + ["9.fx", "9.fz", "5.fx", "5.my"]
    watch += [f"m{m + 1}.{f}.{at}" for m in range(len(members))
              for f in (["N"] if plane else FORCES) for at in ("i", "mid", "j")]
    common = {"watch": watch, "constant": "dead"}
    model = frame(ELASTIC, sections, nodes, members, supports, load,
                  {"energy": {**common, "cross_check": True},
                   "linear": {**common, "type": "linear"}},
                  joints=JOINTS, member_defaults={"divisions": 4},
                  **({"plane": "xz"} if plane else {}))
    model["loads"]["dead"] = [{"self_weight": [0, 0, -1]}]
    return model


def assert_same_watch(found, expected, tolerance):
    """Displacements and forces are each compared with the largest of their kind."""
    for moves in (True, False):
        items = [item for item in expected if (item.split(".")[1] in ALL) == moves]
        largest = max((abs(expected[item]) for item in items), default=0)
        assert {item: found[item] for item in items} == pytest.approx(
            {item: expected[item] for item in items}, abs=tolerance * largest)


def assert_same_fields(run, tolerance):
    with h5py.File(run.out / "results.h5") as file:
        for field in ("displacement", "reaction", "force", "shape"):
            found, expected = (file[f"analyses/{name}/steps/{field}"][0]
                               for name in ("energy", "linear"))
            single = 2e-7 * (field == "shape")
            assert np.abs(found - expected).max() <= (tolerance + single) * np.abs(expected).max()


@pytest.mark.parametrize("seed, ranks", [(1, 1), (2, 2), (3, 3), (4, 1)])
def test_an_elastic_frame_equals_linear(hone, seed, ranks):
    run = hone.run(random_frame(seed), ranks=ranks)
    assert_same_fields(run, 1e-8)
    result = run.analyses["energy"]
    assert_same_watch(result["watch"], run.analyses["linear"]["watch"], 1e-8)
    assert result["iterations"] <= 2 and result["checks"]["reactions"] < 1e-12
    assert abs(result["cross_check"]["force_difference"]) < 1e-8


def test_a_plane_frame_of_skew_sections_equals_linear(hone):
    """Under line loads, the forces that hold such sections in the plane depend on the mesh."""
    model = random_frame(5, plane=True)
    results = hone.run(model).analyses
    assert_same_watch(results["energy"]["watch"], results["linear"]["watch"], 1e-8)
    model["loads"] = {"p": [load for load in model["loads"]["p"] if "nodes" in load],
                      "dead": [{"nodes": [3], "fz": -9}]}
    run = hone.run(model, ranks=2)
    assert_same_fields(run, 1e-8)
    assert abs(run.analyses["energy"]["cross_check"]["energy_gap"]) < 1e-10


def test_a_bowed_frame_is_the_limit_of_linear(hone):
    model = random_frame(7)
    model["member_defaults"] = {"divisions": 64, "bow": [0.01, -0.02]}
    for name in ("box", "i", "channel", "tee", "angle"):
        model["sections"][name] = model["sections"]["rect"]
    assert_same_fields(hone.run(model), 1e-4)


def cantilever(material, load, analyses, supports=(), shape="rect", **more):
    return frame(material, {"s": SHAPES[shape]}, [[0, 0, 0], [2, 0, 0]], [[1, 2, "s"]],
                 [{"nodes": [1], "fix": ALL}, *supports], load, analyses, **more)


YIELD_MOMENT = FY * 0.08 * 0.15**2 / 6
BENDING = E * 0.08 * 0.15**3 / 12


def test_a_yielding_cantilever_matches_its_closed_form(hone):
    ratio, force = 1.45, YIELD_MOMENT / 2
    analyses = {name: {"watch": ["2.uz"], **keys} for name, keys in {
        "exact": {}, "bfgs": {"hessian": "bfgs"}, "fine": {"tolerance": 1e-9}}.items()}
    results = hone.run(cantilever(FLAT, [{"nodes": [2], "fz": ratio * force}], analyses)).analyses
    tip = force * 8 / (3 * BENDING) * (5 - (3 + ratio) * math.sqrt(3 - 2 * ratio)) / ratio**2
    for name, tolerance in [("exact", 1e-5), ("bfgs", 1e-5), ("fine", 2e-8)]:
        assert results[name]["watch"]["2.uz"] == pytest.approx(tip, rel=tolerance)


def test_a_propped_beam_redistributes_up_to_its_collapse_load(hone, ranks):
    plastic = 1.5 * YIELD_MOMENT
    collapse = (6 + 4 * math.sqrt(2)) * plastic / 4
    model = cantilever(FLAT, [{"members": [1], "qz": -collapse}],
                       {"below": {"load": {"p": 0.999}, "watch": ["m1.My.i"]},
                        "above": {"load": {"p": 1.001}}},
                       [{"nodes": [2], "fix": ["uy", "uz"]}])
    run = hone.run(model, ranks=ranks, expect=3)
    assert abs(run.analyses["below"]["watch"]["m1.My.i"]) == pytest.approx(plastic, rel=2e-4)
    assert 0 < run.analyses["below"]["overstress"] < 2e-4
    assert "member 1 is at its limit" in run.stderr


def three_bars(material, factor, **keys):
    """The middle bar yields at a factor of 1 + sqrt(2) / 2, and all three at 1 + sqrt(2)."""
    bars = [[n, 4, "s", {"element": "bar"}] for n in (1, 2, 3)] + [[1, 3, "s", {"element": "bar"}]]
    return frame(material, {"s": {"shape": "general", "A": 1e-3}},
                 [[-1, 0, 1], [0, 0, 1], [1, 0, 1], [0, 0, 0]], bars,
                 [{"nodes": [1, 2, 3], "fix": ["ux", "uz"]}],
                 [{"nodes": [4], "fz": -factor * FY * 1e-3}],
                 {"exact": {"watch": ["4.uz", "m2.N.mid"], **keys},
                  "bfgs": {"watch": ["4.uz", "m2.N.mid"], "hessian": "bfgs"}}, plane="xz")


def test_bars_share_the_load_once_one_has_yielded(hone):
    for result in hone.run(three_bars(FLAT, 2.3)).analyses.values():
        stretch = 1.3 * math.sqrt(2)
        assert result["watch"] == pytest.approx({"4.uz": -stretch * FY / E, "m2.N.mid": 300},
                                                rel=1e-5)
        assert result["complementary_energy"] == pytest.approx(
            0.45 * (0.5 + stretch**2 * math.sqrt(2) / 4), rel=1e-5)


def test_too_much_load_names_the_members_at_their_limit(hone):
    run = hone.run(three_bars(FLAT, 2.42), ranks=2, expect=3)
    assert "members 1, 2, 3 are at their limit" in run.stderr
    assert run.analyses["exact"]["status"] == "failed"


def test_springs_keep_their_accuracy_over_twelve_orders_of_magnitude(hone):
    stiffnesses = [BENDING / 2 * 10.0**power for power in range(-6, 7, 3)]
    count = len(stiffnesses)
    model = frame(ELASTIC, {"s": SHAPES["rect"]},
                  [[x, y, 0] for y in range(count) for x in (0, 2)],
                  [[2 * k + 1, 2 * k + 2, "s", {"ends": [f"j{k}", "rigid"]}] for k in range(count)],
                  [{"nodes": "all", "fix": ALL}], [{"members": "all", "qz": 3}],
                  {"a": {"watch": [f"m{k + 1}.My.i" for k in range(count)]}},
                  joints={f"j{k}": {"ry": value} for k, value in enumerate(stiffnesses)})
    moments = [abs(moment) for moment in hone.run(model).analyses["a"]["watch"].values()]
    assert moments == pytest.approx([k / (k + 2 * BENDING) for k in stiffnesses], rel=1e-8)


def test_a_yielding_joint_adds_its_rotation(hone):
    joints = {"j": {"ry": {"k": 5e3, "yield": 10, "hardening": 0.1}}}
    model = cantilever(ELASTIC, [{"nodes": [2], "my": 25}], {"a": {"watch": ["2.ry"]}},
                       joints=joints, member_defaults={"ends": ["j", "rigid"]})
    turn = 25 * 2 / BENDING + 10 / 5e3 + 15 / 5e2
    assert hone.run(model).analyses["a"]["watch"]["2.ry"] == pytest.approx(turn, rel=1e-9)


def yielding_frame(material, divisions, analyses):
    """Four legs and a ring beam, one member of each shape."""
    corners = [(0, 0), (4, 0), (4, 3), (0, 3)]
    nodes = [[x, y, z] for z in (0, 3) for x, y in corners]
    links = [(k, k + 4) for k in range(1, 5)] + [(k + 4, k % 4 + 5) for k in range(1, 5)]
    load = [{"nodes": [5], "fx": 190, "fy": 60}, {"nodes": [5, 6, 7, 8], "fz": -250},
            {"members": [5, 7], "qz": -40}]
    return frame(material, SHAPES, nodes, [[*link, name] for link, name in zip(links, SHAPES)],
                 [{"nodes": [1, 2, 3, 4], "fix": ALL}], load, analyses,
                 member_defaults={"divisions": divisions})


SWAY = ["5.ux", "7.uy", "6.rz", "1.my", "m4.Mz.i", "m7.My.mid"]


@pytest.mark.parametrize("law, ranks", list(zip(RISING, [1, 2, 3, 1])))
def test_every_law_agrees_with_the_stiffness_method_and_with_bfgs(hone, law, ranks):
    analyses = {"exact": {"cross_check": True, "watch": SWAY},
                "bfgs": {"hessian": "bfgs", "watch": SWAY}}
    results = hone.run(yielding_frame(RISING[law], 32, analyses), ranks=ranks).analyses
    exact = results["exact"]
    assert exact["yielded_members"] >= 4
    assert_same_watch(exact["cross_check"]["watch"], exact["watch"], 0.02)
    assert_same_watch(results["bfgs"]["watch"], exact["watch"], 2e-5)
    assert results["bfgs"]["iterations"] > exact["iterations"]


def test_the_energy_gap_closes_as_the_divisions_rise(hone):
    checks = [hone.run(yielding_frame(RISING["bilinear"], divisions, {"a": {"cross_check": True}}))
              .analyses["a"]["cross_check"] for divisions in (1, 4, 16, 64)]
    gaps = [abs(check["divisions_gap"]) for check in checks]
    assert gaps[1] < gaps[0] / 4 and gaps[2] < gaps[1] / 4 and gaps[3] < gaps[2]
    assert abs(checks[-1]["energy_gap"]) < abs(checks[0]["energy_gap"]) / 500


def test_warnings_name_what_the_theory_leaves_out(hone):
    model = cantilever(ELASTIC, [{"nodes": [2], "mx": 10}], {"a": {}, "b": {"load": {"p": 0.01}}},
                       shape="i", member_defaults={"warping": "fixed"})
    results = hone.run(model).analyses
    assert [("St Venant" in text, "too large" in text) for text in results["a"]["warnings"]] == [
        (True, False), (False, True)]
    assert len(results["b"]["warnings"]) == 1


def test_a_mechanism_is_named(hone):
    model = cantilever(FLAT, [{"nodes": [2], "fx": 1}], {"a": {}},
                       [{"nodes": [2], "fix": ["uz"]}], member_defaults={"ends": "pinned"})
    assert "mechanism: node 2 is free in uy" in hone.run(model, expect=3).stderr


def test_a_falling_curve_and_slack_are_refused(hone):
    falling = {"law": "multilinear", "nu": 0.3, "points": [[0.001, 2e5], [0.01, 1e5]]}
    load = [{"nodes": [2], "fz": 1}]
    assert "fall" in hone.run(cantilever(falling, load, {"a": {}}), expect=2).stderr
    slack = cantilever(ELASTIC, load, {"a": {}}, joints={"j": {"ry": {"k": 1e3, "gap": 0.01}}},
                       member_defaults={"ends": "j"})
    assert "slack" in hone.run(slack, expect=2).stderr


def test_a_settlement_that_strains_nothing_is_solved(hone):
    model = cantilever(FLAT, [{"nodes": [1], "uz": 0.01, "rz": 0.002}],
                       {"a": {"watch": ["2.uz", "2.uy", "1.mz"]}})
    assert hone.run(model).analyses["a"]["watch"] == pytest.approx(
        {"2.uz": 0.01, "2.uy": 0.004, "1.mz": 0}, abs=1e-10)


def test_a_stopped_solve_resumes_on_other_ranks(hone, tmp_path):
    model = yielding_frame(RISING["bilinear"], 4, {"a": {"watch": SWAY}})
    whole = hone.run(model).analyses["a"]
    hone.run(model, "--walltime", "0.001s", out=tmp_path / "parts", expect=4)
    resumed = hone.run(model, "--resume", ranks=2, out=tmp_path / "parts").analyses["a"]
    assert_same_watch(resumed["watch"], whole["watch"], 1e-6)
    assert resumed["iterations"] == pytest.approx(whole["iterations"], abs=1)
