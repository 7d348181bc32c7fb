"""The optimize analysis, on frames whose best shape is known and on small shells."""
import math
import subprocess

import h5py
import pytest
import yaml

from running import ENVIRONMENT, HONE, ROOT

E, SIDE, HALF_SPAN = 1e7, 0.1, 2.0
AREA, INERTIA = SIDE**2, SIDE**4 / 12
TIMBER = {"ft": 12800.0, "fc": 11200.0, "fb": 16500.0}


def two_struts(*analyses, rise=0.6, **member):
    """Two pinned struts that lean on each other."""
    common = {"type": "optimize", "surface": {"controls": [3, 1], "degree": [2, 0]}}
    return {
        "hone": 1, "plane": "xz",
        "materials": {"wood": {"law": "elastic", "E": E, "nu": 0.3}},
        "sections": {"s": {"shape": "rect", "h": SIDE, "b": SIDE, "material": "wood"}},
        "member_defaults": member or {"ends": "pinned", "divisions": 8},
        "nodes": [[1, -HALF_SPAN, 0, 0], [2, 0, 0, rise], [3, HALF_SPAN, 0, 0]],
        "members": [[11, 1, 2, "s"], [12, 2, 3, "s"]],
        "supports": [{"nodes": [1, 3], "fix": ["ux", "uz"]}],
        "loads": {"down": [{"nodes": [2], "fz": -1.0}], "aside": [{"nodes": [2], "fx": 1.0}],
                  "up": [{"nodes": [2], "fz": 1.0}]},
        "analyses": [{**common, **({} if "loads" in analysis else {"load": "down"}), **analysis}
                     for analysis in analyses],
    }


def euler(rise):
    """The vertical load at which the struts buckle."""
    length = math.hypot(HALF_SPAN, rise)
    return 2 * rise / length * math.pi**2 * E * INERTIA / length**2


def strut_utilisation(rise, load):
    length = math.hypot(HALF_SPAN, rise)
    slenderness = length / math.sqrt(INERTIA / AREA)
    eta = 1.3 - 0.01 * slenderness if slenderness <= 100 else 3000 / slenderness**2
    return load * length / (2 * rise) / (AREA * eta * TIMBER["fc"])


def shell(*analyses, bays=4, ends="rigid", keep=lambda x, y: True):
    """A shallow timber grid shell, held around the edge of the nodes that `keep` leaves."""
    steps = [k - bays / 2 for k in range(bays + 1)]
    ids = {place: 1 + number for number, place in
           enumerate((x, y) for x in steps for y in steps if keep(x, y))}
    edge = [node for (x, y), node in ids.items()
            if not {(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)} <= set(ids)]
    bars = [(node, ids[other]) for (x, y), node in ids.items()
            for other in ((x + 1, y), (x, y + 1)) if other in ids]
    common = {"type": "optimize", "load": "dead", "surface": {"controls": [4, 4]}}
    return {
        "hone": 1,
        "materials": {"wood": {"law": "elastic", "E": 1.548e7, "nu": 0.5}},
        "sections": {"s": {"shape": "rect", "h": 0.16, "b": 0.2, "material": "wood"}},
        "joints": {"bolted": {"ry": 800.0}},
        "member_defaults": {"divisions": 2, "ends": ends},
        "nodes": [[node, 4 * x, 4 * y, 4 - 8 * (x * x + y * y) / bays**2]
                  for (x, y), node in ids.items()],
        "members": [[1 + number, i, j, "s"] for number, (i, j) in enumerate(bars)],
        "supports": [{"nodes": edge, "fix": ["ux", "uy", "uz"]}],
        "loads": {"dead": [{"nodes": "all", "fz": -10.0}],
                  "drift": [{"nodes": {"x": [0.1, 99]}, "fz": -10.0}]},
        "analyses": [{**common, **analysis} for analysis in analyses],
    }


def best_model(run, name):
    return yaml.safe_load((run.out / f"{name}.model.yaml").read_text())


def best_rise(run, name):
    return best_model(run, name)["nodes"][1][3]


def test_struts_reach_their_known_best_rise(hone):
    load = 1 / strut_utilisation(1.43, 1)  # the stress is least at a rise of 1.45
    run = hone.run(two_struts(
        {"name": "free", "watch": ["m11.N.mid"]},
        {"name": "low", "z": [0, 1]},
        {"name": "pushed", "z": [0, 0.4]},
        {"name": "short", "max_length": 2 * math.hypot(HALF_SPAN, 0.9)},
        {"name": "worst", "loads": ["down", {"aside": HALF_SPAN / 1.1}]},
        {"name": "held", "constant": {"down": 20}},
        {"name": "stressed", "load": {"down": load}, "allowable": TIMBER},
    ))
    best = HALF_SPAN / math.sqrt(2)
    for name, rise in {"free": best, "low": 1, "pushed": 0.4, "short": 0.9, "worst": 1.1,
                       "held": best}.items():
        found = run.analyses[name]
        assert best_rise(run, name) == pytest.approx(rise, rel=2e-3), name
        assert found["final"] == pytest.approx(euler(rise) - 20 * (name == "held"), rel=2e-4), name
        assert found["converged"] and found["violation"] <= 1e-7
    assert run.analyses["free"]["initial"] == pytest.approx(euler(0.6), rel=2e-4)
    assert run.analyses["free"]["watch"]["m11.N.mid"] == pytest.approx(-math.sqrt(3) / 2, rel=2e-3)
    assert best_rise(run, "low") <= 1
    assert run.table("stressed")["violation"][0] > 0.1
    assert best_rise(run, "stressed") == pytest.approx(1.43, rel=1e-4)


def test_two_bars_snap_through_at_the_known_load(hone, ranks):
    run = hone.run(two_struts({"name": "a", "objective": "critical", "z": [0, 0.5],
                               "max_iterations": 10}, rise=0.4, element="bar"), ranks=ranks)
    length = math.hypot(HALF_SPAN, 0.5)
    at_peak = (HALF_SPAN**2 * length)**(1 / 3)
    peak = 2 * E * AREA * math.sqrt(at_peak**2 - HALF_SPAN**2) * (1 / at_peak - 1 / length)
    assert run.analyses["a"]["final"] == pytest.approx(peak, rel=1e-6)
    assert any("misleads" in warning for warning in run.analyses["a"]["warnings"])


def test_impossible_limits_name_the_members_and_keep_the_least_broken_design(hone):
    least, rise = min((strut_utilisation(k / 1000, 200), k / 1000) for k in range(500, 3000))
    run = hone.run(two_struts({"name": "a", "load": {"down": 200}, "allowable": TIMBER}), expect=3)
    assert "member 11" in run.stderr and "member 12" in run.stderr
    found = run.analyses["a"]
    assert (found["status"], found["stop"], found["converged"]) == ("failed", "infeasible", False)
    assert found["violation"] == pytest.approx(least - 1, rel=1e-4)
    assert best_rise(run, "a") == pytest.approx(rise, rel=1e-2)


def test_a_load_that_cannot_buckle_is_told_so(hone):
    run = hone.run(two_struts({"name": "a", "load": "up"}), expect=3)
    assert "no positive buckling factor" in run.stderr


def test_best_shapes_carry_what_is_claimed(hone):
    objectives = ["buckling", "knockdown", "critical"]
    model = shell(*({"name": name, "objective": name, "z": [0, 7], "allowable": TIMBER,
                     "max_iterations": 5} for name in objectives), ends="bolted")
    run = hone.run(model)
    for name in objectives:
        found, history = run.analyses[name], run.table(name)
        assert found["final"] > 1.1 * found["initial"] and found["violation"] <= 1e-7
        assert history["iteration"] == list(range(found["iterations"] + 1))
        assert [history["factor"][0], history["factor"][-1]] == pytest.approx(
            [found["initial"], found["final"]])
        best = best_model(run, name)
        for given, moved in zip(model["nodes"], best["nodes"]):
            assert moved[:3] == given[:3] and 0 <= moved[3] <= 7
            assert moved[3] == given[3] or given[0] not in model["supports"][0]["nodes"]
        best["analyses"] = [{"name": "b", "type": "buckling", "load": "dead", "knockdown": True},
                            {"name": "c", "type": "critical", "load": "dead"}]
        again = hone.run(best).analyses
        afresh = {"linear": again["b"]["factors"][0],
                  "knockdown": again["b"]["knockdown"]["factor"],
                  "critical": again["c"]["points"][0]["factor"]}
        assert {key: found["last"][key] for key in afresh} == pytest.approx(afresh, rel=1e-6)
        assert found["final"] == pytest.approx(afresh.get(name, afresh["linear"]), rel=1e-6)


def test_ranks_agree_on_a_shell_at_its_stress_limits(hone):
    model = shell({"name": "a", "allowable": TIMBER, "load": {"dead": 5}, "max_iterations": 6})
    runs = [hone.run(model, ranks=count, expect=None).table("a") for count in (1, 2)]
    assert max(runs[0]["utilisation"]) > 0.96
    for run in runs[1:]:
        assert run["factor"] == pytest.approx(runs[0]["factor"], rel=1e-4)


@pytest.mark.slow
def test_a_search_stopped_at_every_design_has_the_same_history(hone):
    model = shell({"name": "a", "objective": "critical", "z": [0, 7], "allowable": TIMBER,
                   "load": {"dead": 3}, "max_iterations": 20}, ends="bolted")
    whole = hone.run(model).table("a")
    assert whole["start"][-1] == 2 and whole["factor"][-1] > 2 * whole["factor"][0]
    for _ in range(60):
        run = hone.run(model, "--resume", "--walltime", "0.001s", expect=None,
                       out=hone.folder / "broken.out")
        if run.code != 4:
            break
    assert hone.count > 5 and run.code == 0
    assert run.table("a") == whole


def test_designs_are_stored_and_keep_their_symmetry(hone):
    lopsided = {"load": {"dead": 1, "drift": 0.5}, "max_iterations": 3}
    model = shell({"name": "free", **lopsided}, {"name": "mirrored", "symmetry": ["x"], **lopsided})
    run = hone.run(model)
    assert run.analyses["free"]["symmetry"] == ["y"]
    for name, symmetric in (("free", False), ("mirrored", True)):
        found = run.analyses[name]
        assert (found["stop"], found["converged"]) == ("iteration_limit", False)
        assert any("without converging" in warning for warning in found["warnings"])
        with h5py.File(run.out / "results.h5") as results:
            heights = results[f"analyses/{name}/designs/height"][:]
        assert len(heights) == found["iterations"] + 1
        assert heights[0].tolist() == [node[3] for node in model["nodes"]]
        assert heights[-1].tolist() == [node[3] for node in best_model(run, name)["nodes"]]
        grid = heights[-1].reshape(5, 5)
        assert (abs(grid - grid[::-1]).max() < 1e-9) == symmetric


def test_a_round_plan_leaves_controls_idle(hone):
    surface = {"controls": [6, 6], "degree": [2, 3], "weights": [[1, 2, 3, 1, 1, 1]] * 6}
    run = hone.run(shell({"name": "a", "surface": surface, "max_iterations": 5}, bays=8,
                         keep=lambda x, y: math.hypot(x, y) <= 4))
    assert run.analyses["a"]["final"] > 1.1 * run.analyses["a"]["initial"]


REFUSALS = [
    ({"surface": {"controls": [6, 2]}}, {}, "more than the nodes can determine"),
    ({"surface": {"controls": [3, 3], "degree": 3}}, {}, "degree 3 is too high"),
    ({"z": [1, 9]}, {}, "exclude the support"),
    ({"symmetry": ["x"], "surface": {"controls": [2, 2], "weights": [[1, 1], [2, 2]]}}, {},
     "weights that are symmetric"),
    ({}, {"supports": [{"nodes": "all", "fix": ["uy"]}]}, "supports stay where they are"),
    ({"objective": "knockdown"}, {"joints": {"bolted": {"ry": 10}}}, "no value below 1"),
    ({"objective": "critical"}, {"joints": {"bolted": {"ry": {"k": 800, "yield": 5}}}},
     "joint 'bolted' can yield"),
    ({"allowable": TIMBER},
     {"sections": {"s": {"shape": "angle", "h": 0.2, "b": 0.2, "t": 0.05, "material": "wood"}}},
     "cannot be checked on section 's'"),
]


@pytest.mark.parametrize("analysis, change, message", REFUSALS, ids=[row[2] for row in REFUSALS])
def test_bad_input_is_refused(hone, analysis, change, message):
    run = hone.run({**shell({"name": "a", **analysis}, ends="bolted"), **change}, expect=2)
    assert message in run.stderr
    assert not run.out.exists()


@pytest.mark.slow
def test_the_study_prints_its_table(tmp_path):
    done = subprocess.run([ROOT / "jobs" / "timber-study.sh", tmp_path], capture_output=True,
                          text=True, env={**ENVIRONMENT, "HONE": HONE, "ITERATIONS": "1"})
    assert done.returncode == 0, done.stderr
    rows = [line.strip("| ").split(" | ") for line in done.stdout.splitlines()[2:]]
    assert len(rows) == 16 and rows[0][:2] == ["rigid", "given"]
    alphas = [float(row[3]) / float(row[2]) for row in rows[::4]]
    assert alphas == pytest.approx([0.7, 293.62 / 568.53, 248.89 / 549.65, 166.63 / 501.59],
                                   abs=2e-3)
