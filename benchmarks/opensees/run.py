"""Usage: run.py JOB.json RESULT.json. The timed OpenSees process; it needs only openseespy."""
import json
import sys
from pathlib import Path
from typing import Any, Iterator

import openseespy.opensees as ops

CUT, MOST_CUTS = 2, 8


def issue(commands: list[list[Any]]) -> None:
    for name, *arguments in commands:
        getattr(ops, name)(*arguments)


def advance(integrator: list[Any], increment: float, steps: int, cuts: int = 0) -> Iterator[int]:
    """Takes equal steps, each in shorter ones if it must, and yields the iterations of each.

    Setting the integrator renumbers the whole model, so it is set only when the step changes.
    """
    ops.integrator(*integrator, increment)
    for _ in range(steps):
        failed = ops.analyze(1)
        iterations = ops.testIter()
        if failed:
            if cuts == MOST_CUTS:
                sys.exit(f"OpenSees did not converge at load factor {ops.getTime():g}")
            iterations += sum(advance(integrator, increment / CUT, CUT, cuts + 1))
            ops.integrator(*integrator, increment)
        yield iterations


def trace(job: dict[str, Any]) -> dict[str, Any]:
    issue(job["structure"])
    issue(job["settings"])
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    iterations = 0
    if job["constant"]:
        issue(job["constant"])
        iterations += sum(advance(["LoadControl"], 1.0, 1))
        ops.loadConst("-time", 0.0)
    issue(job["load"])
    watched = job["node"], job["dof"]
    curve = [(ops.nodeDisp(*watched), 0.0)]
    integrator, span = ["LoadControl"], job["to"]
    if job["control"] == "displacement":
        integrator, span = ["DisplacementControl", *watched], job["to"] - curve[0][0]
    for spent in advance(integrator, span / job["steps"], job["steps"]):
        iterations += spent
        curve.append((ops.nodeDisp(*watched), ops.getTime()))
    return {"version": ops.version(), "iterations": iterations, "curve": curve}


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(trace(json.loads(Path(sys.argv[1]).read_text()))))
