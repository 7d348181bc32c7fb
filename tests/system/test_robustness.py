"""A few seeds of benchmarks/robustness.py and benchmarks/snaps.py, which have nothing to tune."""
import pytest
from pytest import approx

import common
import robustness
import snaps


@pytest.mark.parametrize("kind, seed", [
    *(("plain", seed) for seed in (0, 2, 3, 6, 13, 19, 1228, 3253)),
    *(("real", seed) for seed in (4, 11, 16, 33, 331, 517, 5678))])
def test_a_plausible_structure_collapses_at_a_factor_that_the_steps_do_not_set(kind, seed, tmp_path,
                                                                               monkeypatch):
    monkeypatch.setattr(common, "WORK", tmp_path)
    run = robustness.collapse(seed, kind=kind)
    assert run.code == 0, run.summary["title"]
    assert run.analysis["checks"]["reactions"] < 1e-6
    assert run.analysis["checks"]["energy"] < 1e-2
    assert run.analysis["strain"] > 3e-4
    assert robustness.change(run, robustness.collapse(seed, kind=kind, step_scale=0.3)) < 0.005


@pytest.mark.parametrize("seed", [2, 5, 10, 31, 32, 123, 188, 189, 234, 247, 5823, 7683])
def test_the_snap_of_a_small_part_is_found_by_every_analysis(hone, seed):
    model, factor = snaps.snapping_structure(seed)
    run = hone.run(model, expect=3, ranks=1 + seed % 3 if seed < 32 else 1)
    assert list(snaps.found_factors(run.analyses).values()) == approx([factor] * 3, rel=1e-3)
