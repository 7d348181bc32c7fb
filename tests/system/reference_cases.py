"""Runs the models in tests/cases and sets hone's results beside their known answers.

NAME.json holds the `source` of the answer, the `exit` code if it is not 0, patterns that the
message `says`, and `checks`. A check is one of:

    {at: [keys into the summary], value, rtol, abs}   a number; `abs` ignores its sign
    {at: [...], equals}                               a word or a count
    {at: [...], min, max}                             one bound or both
    {curve: ANALYSIS, x: COLUMN, points, tol}         points that the load path must pass
"""
import fnmatch
import json
import math
import re
from dataclasses import dataclass

import numpy

from running import ROOT, Runner

CASES = ROOT / "tests" / "cases"


@dataclass
class Comparison:
    quantity: str
    reference: str
    found: str
    difference: str = ""
    allowed: str = ""
    passed: bool = False


def percent(fraction):
    return f"{100 * fraction:.2g}%" if not fraction < 1e-8 else "< 1e-06%"


def summary_entry(analyses, keys):
    entry = analyses
    for key in keys:
        entry = entry[int(key) if isinstance(entry, list) else key]
    return entry


def compare_entry(check, run):
    quantity = " ".join(key for key in check["at"] if key != "watch")
    found = summary_entry(run.analyses, check["at"])
    if "equals" in check:
        return Comparison(quantity, str(check["equals"]), str(found),
                          passed=found == check["equals"])
    if "value" in check:
        found = abs(found) if check.get("abs") else found
        error = abs(found / check["value"] - 1)
        return Comparison(quantity, f"{check['value']:g}", f"{found:g}", percent(error),
                          percent(check["rtol"]), error <= check["rtol"])
    bounds = [f"{sign} {check[key]:g}" for key, sign in (("min", "≥"), ("max", "≤"))
              if key in check]
    return Comparison(quantity, ", ".join(bounds), f"{found:g}",
                      passed=check.get("min", -math.inf) <= found <= check.get("max", math.inf))


def widest_miss(points, path):
    """How far the worst of `points` [n][2] lies from the polyline `path` [m][2], with each axis
    measured in the largest size that the points reach along it."""
    points = numpy.array(points, dtype=float)
    extent = numpy.abs(points).max(axis=0)
    corners = numpy.array(path, dtype=float) / extent
    if len(corners) < 2:
        return math.inf
    legs = numpy.diff(corners, axis=0)
    offsets = (points / extent)[:, None] - corners[:-1]
    squares = numpy.maximum((legs * legs).sum(axis=1), numpy.finfo(float).tiny)
    feet = ((offsets * legs).sum(axis=2) / squares).clip(0, 1)
    return numpy.linalg.norm(offsets - feet[..., None] * legs, axis=2).min(axis=1).max()


def compare_curve(check, run):
    table = run.table(check["curve"])
    miss = widest_miss(check["points"], list(zip(table[check["x"]], table["factor"])))
    return Comparison(f"{check['curve']} path of {check['x']}", f"{len(check['points'])} points",
                      f"{len(table['factor']) - 1} steps", percent(miss), percent(check["tol"]),
                      miss <= check["tol"])


class PatientRunner(Runner):
    def call(self, *arguments, ranks=1, timeout=3600):
        return super().call(*arguments, ranks=ranks, timeout=timeout)


@dataclass
class Case:
    name: str

    @property
    def answer(self):
        return json.loads((CASES / f"{self.name}.json").read_text())

    @property
    def slow(self):
        return self.name.startswith("shape-")

    def compare(self, folder, ranks=1):
        """Runs the model, with its results in `folder`. A wrong exit code is an AssertionError."""
        runner = (PatientRunner if self.slow else Runner)(folder)
        answer = self.answer
        run = runner.run(CASES / f"{self.name}.yaml", "--quiet", ranks=ranks,
                         out=folder / self.name, expect=answer.get("exit", 0))
        messages = [Comparison("message", pattern, run.stderr,
                               passed=re.search(pattern, run.stderr) is not None)
                    for pattern in answer.get("says", [])]
        return messages + [(compare_curve if "curve" in check else compare_entry)(check, run)
                           for check in answer["checks"]]


def find_cases(pattern="*"):
    return [Case(name) for name in fnmatch.filter(sorted(p.stem for p in CASES.glob("*.yaml")),
                                                  pattern)]
