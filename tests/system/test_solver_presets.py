"""Each preset in config/solvers gives the default solver's answers."""
import pytest

from running import ROOT

PRESETS = ROOT / "config" / "solvers"


def roof(hone, ends):
    """Large enough for multigrid to have a coarse level."""
    model = hone.generate("grid", "--bays", "8x8", "--ends", ends, "--steps", 4, "--elastic",
                          "--divisions", 4)
    (path,) = model["analyses"]
    model["analyses"].append({"name": "first", "type": "linear", "load": path["load"],
                              "watch": path["watch"]})
    return model, path["name"]


@pytest.mark.parametrize("preset, ends, ranks", [
    ("iterative", "rigid", 1), ("iterative", "pinned", 2), ("iterative", "rigid", 3),
    ("out-of-core", "rigid", 2)])
def test_a_preset_changes_no_answer(hone, preset, ends, ranks):
    model, path = roof(hone, ends)
    usual = hone.run(model).analyses
    run = hone.run(model, "-options_file", PRESETS / f"{preset}.txt", ranks=ranks)
    warnings = run.stderr.splitlines()  # an option that nothing used would add one
    assert ["counts no pivots" in line for line in warnings] == [True] * (preset == "iterative")
    assert run.analyses["first"]["watch"] == pytest.approx(usual["first"]["watch"], rel=1e-7)
    assert run.analyses[path]["factor"] == pytest.approx(usual[path]["factor"], rel=1e-6)


def test_a_mechanism_gives_the_iterative_solver_no_result(hone):
    model, _ = roof(hone, "pinned")
    model["supports"] = [{**support, "fix": ["uz"]} for support in model["supports"]]
    run = hone.run(model, "-options_file", PRESETS / "iterative.txt", expect=3)
    assert "mechanism" in run.stderr
    assert {analysis["status"] for analysis in run.analyses.values()} == {"failed"}
