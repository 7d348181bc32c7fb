"""A few of the seeded structures of benchmarks/robustness.py, which has no settings to tune."""
import pytest

import common
import robustness


@pytest.mark.parametrize("seed", [0, 1, 2, 7, 12, 17])
def test_a_plausible_structure_gets_past_its_peak(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(common, "WORK", tmp_path)
    outcome = robustness.collapse(seed)
    assert outcome.passed and outcome.run.code == 0, outcome.title
    assert outcome.run.analysis["checks"]["reactions"] < 1e-6
    assert outcome.run.analysis["checks"]["energy"] < 1e-2
