"""Every model in tests/cases gives its known answer, on any number of ranks."""
import math

import pytest

from reference_cases import compare_entry, find_cases, widest_miss


def parameter(case):
    return pytest.param(case, id=case.name, marks=[pytest.mark.slow] if case.slow else [])


@pytest.mark.parametrize("case", map(parameter, find_cases()))
def test_case_gives_its_known_answer(tmp_path, case, ranks):
    comparisons = case.compare(tmp_path, ranks)
    assert comparisons
    assert [comparison for comparison in comparisons if not comparison.passed] == []


def test_a_miss_is_measured_to_the_nearest_leg_of_the_path():
    path = [(0, 0), (-4, 0), (-4, 0), (-4, 20)]
    assert widest_miss([(-2, 1), (-4, 10)], path) == pytest.approx(0.1)
    assert widest_miss([(-4, 40)], path) == pytest.approx(0.5)
    assert not widest_miss([(-4, 10)], path + [(math.nan, 0)]) <= 1


@pytest.mark.parametrize("found, limits, passed", [
    (-2.01, {"value": 2, "rtol": 0.01, "abs": True}, True),
    (-2.01, {"value": 2, "rtol": 0.01}, False),
    (2.03, {"value": 2, "rtol": 0.01}, False),
    (math.nan, {"value": 2, "rtol": 0.01}, False),
    (3, {"min": 2}, True),
    (3, {"max": 2}, False),
    ("limit", {"equals": "bifurcation"}, False),
])
def test_a_wrong_entry_fails_its_check(found, limits, passed):
    class Finished:
        analyses = {"a": {"list": [found]}}

    assert compare_entry({"at": ["a", "list", "0"], **limits}, Finished).passed == passed
