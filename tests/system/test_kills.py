"""Kills runs at seeded moments, and resumes them on other numbers of ranks.

HONE_KILLS sets the number of kills, and HONE_SEED the seed:

    HONE_KILLS=100 make check JOBS=0 TESTS="-s tests/system/test_kills.py"
"""
import collections
import json
import os
import random
import time

import yaml

from processes import Background
from sample_runs import EVERY_TYPE, assert_readable, assert_same_results, shell

KILLS = int(os.environ.get("HONE_KILLS", 6))
SEED = int(os.environ.get("HONE_SEED", 1))


def drafts(out):
    """The files that are being written, with their times."""
    try:
        return {(path.name, path.stat().st_mtime_ns) for path in out.glob("*.tmp")}
    except FileNotFoundError:
        return set()


def summary_time(out):
    try:
        return (out / "summary.json").stat().st_mtime_ns
    except FileNotFoundError:
        return None


def completed(out):
    """How many analyses the summary says are complete."""
    try:
        analyses = json.loads((out / "summary.json").read_text())["analyses"]
    except FileNotFoundError:
        return 0
    return sum(entry["status"] == "completed" for entry in analyses.values())


def kill_in_analysis(run, out, target, span, chance):
    """Kills the run once `target` analyses are complete: within `span` seconds, or in mid-write.

    Gives False if it had ended.
    """
    before = summary_time(out)
    run.wait_until(lambda: summary_time(out) not in (None, before) and completed(out) >= target)
    time.sleep(chance.uniform(0, span))
    if chance.random() < 0.5:
        stale = drafts(out)
        wanted = chance.choice(["checkpoint.h5", "results.h5", ""])
        run.wait_until(lambda: any(name.startswith(wanted) for name, _ in drafts(out) - stale))
    run.kill()
    code, output = run.finish()
    assert code in (0, -9), output
    return code != 0


def test_kills_lose_nothing(hone, tmp_path):
    model = tmp_path / "shell.yaml"
    model.write_text(yaml.safe_dump(shell(*EVERY_TYPE)))
    reference = hone.run(model, "--checkpoint-every", "0s")
    seconds = [entry["seconds"] for entry in reference.analyses.values()]
    chance = random.Random(SEED)
    tally = collections.Counter()
    ranks = 1
    while tally["kills"] < KILLS:
        tally["runs"] += 1
        out = tmp_path / f"killed{tally['runs']}.out"
        for target in range(min(len(EVERY_TYPE), KILLS - tally["kills"])):
            ranks = chance.choice([count for count in (1, 2, 3) if count != ranks])
            with Background(model, "--out", out, "--resume", "--checkpoint-every", "0s",
                            ranks=ranks) as run:
                if not kill_in_analysis(run, out, target, seconds[target], chance):
                    break
            assert_readable(out)
            assert completed(out) >= target
            tally["kills"] += 1
            tally["in mid-write"] += bool(drafts(out))
            tally["during " + EVERY_TYPE[min(completed(out), len(EVERY_TYPE) - 1)]["type"]] += 1
        resumed = hone.run(model, "--resume", out=out, ranks=1 + ranks % 3)
        assert_same_results(out, reference.out)
        for name, entry in reference.analyses.items():
            assert resumed.analyses[name].keys() == entry.keys()
            assert resumed.analyses[name]["verdict"] == entry["verdict"]
    print(dict(tally))
