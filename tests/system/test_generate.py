"""hone generate, and the examples made with it."""
import collections
import math

import pytest
import yaml

from running import ROOT


def case(name):
    return yaml.load((ROOT / "tests" / "cases" / f"{name}.yaml").read_text(), yaml.CSafeLoader)


@pytest.mark.parametrize("name, flags", [
    ("core-roof", "--bays 10x11 --ends rigid"),
    ("core-grid-rigid", "--bays=4x5"),
    ("core-grid-pinned-driven", "--bays 4x5 --ends pinned"),
])
def test_a_grid_is_the_reference_one(hone, name, flags):
    model, reference = hone.generate("grid", *flags.split()), case(name)
    del model["materials"]["steel"]["weight"]
    for key in reference.keys() - {"title", "analyses"}:
        assert model[key] == reference[key], key
    if "pinned" not in name:
        assert model["analyses"] == reference["analyses"]


def test_the_shell_is_the_thesis_one(hone):
    model, reference = hone.generate("shell", "--ends", "bolted"), case("stability-shell-sprung")
    for key in ("materials", "joints", "member_defaults", "nodes", "supports", "loads"):
        assert model[key] == reference[key], key
    assert [row[:3] for row in model["members"]] == [row[:3] for row in reference["members"]]


def test_columns_are_lines_of_supports_round_the_driven_panel(hone):
    model = hone.generate("grid", "--bays", "9x11", "--columns", "4", "--steps", "7")
    place = {row[0]: tuple(row[1:]) for row in model["nodes"]}
    held = {place[node] for node in model["supports"][0]["nodes"]}
    assert held == {(x, y, z) for x, y, z in place.values()
                    if z > 0 and (x in (0, 8, 16, 18) or y in (0, 8, 16, 22))}
    assert place[model["analyses"][0]["node"]] == (12, 12, 1.4)
    assert model["analyses"][0]["steps"] == 7


def test_the_dome_is_a_sphere_of_triangles(hone):
    model = hone.generate("dome", "--rings", "4")
    assert len({frozenset(row[1:3]) for row in model["members"]}) == 9 * 16 + 3 * 4
    meeting = collections.Counter(node for row in model["members"] for node in row[1:3])
    assert {meeting[node] for node in model["loads"]["snow"][0]["nodes"]} == {6}
    radius = 10 / math.radians(40)
    centre = (0, 0, model["nodes"][0][3] - radius)
    assert [math.dist(row[1:], centre) for row in model["nodes"]] == pytest.approx([radius] * 61)


def test_the_suspendome_s_hoop_relieves_its_rim(hone):
    model = hone.generate("suspendome", "--rings", "3", "--analysis", "linear")
    rim = next(row[0] for row in model["members"] if row[3] == "rim")
    model["analyses"][0]["watch"] = [item := f"m{rim}.N.mid"]
    hooped = hone.run(model).analyses["a"]["runs"]
    assert [run["slack_members"] for run in hooped] == [0, 0, 0]
    model["members"] = [row for row in model["members"] if row[3] in ("tube", "rim")]
    assert abs(hooped[0]["watch"][item]) < 0.5 * hone.run(model).analyses["a"]["watch"][item]


@pytest.mark.parametrize("name", ["dome", "shell", "suspendome", "tower"])
def test_an_example_is_what_its_command_writes(hone, name):
    comment, text = (ROOT / "jobs" / f"{name}.yaml").read_text().split("\n", 1)
    assert hone.call(*comment.split("hone ")[1].split()).stdout == text


@pytest.mark.parametrize("flags", [
    "grid --bays 3x4 --columns 2 --ends pinned", "dome --rings 2", "tower --storeys 3"])
def test_a_model_is_driven_past_its_peak_or_kept_elastic(hone, flags):
    model = hone.generate(*flags.split(), "--steps", "20")
    gentle = hone.generate(*flags.split(), "--steps", "2", "--elastic")["analyses"][0]
    collapse = hone.generate(*flags.split(), "--analysis", "collapse")["analyses"][0]
    model["analyses"] += [{**gentle, "name": "gentle"}, {**collapse, "name": "collapse"}]
    results = hone.run(model).analyses
    assert results["collapse"]["factor"] == pytest.approx(results["a"]["first_peak"]["factor"],
                                                          rel=0.01)
    assert results["a"]["factor"] < 0.9 * results["a"]["peak_factor"]
    assert 0 < results["gentle"]["factor"] < 0.6 * results["a"]["first_yield"]["factor"]


@pytest.mark.parametrize("flags, says", [
    ("", "name a kind"), ("gird", "did you mean 'grid'?"), ("grid --bays 1x5", "from 2"),
    ("grid --bays", "needs a value"), ("dome --bays 3", "no flag '--bays'"),
    ("shell --ends pinned", "rigid or bolted"), ("tower --analysis linear --elastic", "nonlinear"),
])
def test_bad_flags_write_nothing(hone, flags, says):
    done = hone.call("generate", *flags.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert says in done.stderr
