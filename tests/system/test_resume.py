"""Stopping at a checkpoint, going on from it, and refusing one that will not do."""
import json
import os
import pathlib
import random
import resource
import shutil
import signal
import subprocess
import tarfile

import h5py
import pytest
import yaml

import running
from processes import Background
from sample_runs import (LINEAR, PUSH, allow_library_leaks, assert_readable, assert_same_results,
                         contents, csv_numbers, datasets, shell)

MODEL = shell(LINEAR, PUSH)
ENDLESS = shell({**PUSH, "to": [-0.002, 0.002] * 500, "steps": 1000, "store": {"every": 100}})
FORMAT_1 = pathlib.Path(__file__).parents[1] / "fixtures" / "format1"


def advance(hone, model, out, rows, ranks=1):
    """Goes on, a pause at a time, until the path has so many rows."""
    while not (out / "push.csv").exists() or len(csv_numbers(out / "push.csv")) < rows:
        run = hone.run(model, "--resume", "--walltime", "0s", out=out, expect=4, ranks=ranks)
    return run


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    hone = running.Runner(tmp_path_factory.mktemp("prepared"))
    return hone.run(MODEL).out, advance(hone, MODEL, hone.folder / "stopped.out", 4).out


@pytest.fixture
def unbroken(prepared):
    return prepared[0]


@pytest.fixture
def stopped(prepared, tmp_path):
    return shutil.copytree(prepared[1], tmp_path / "moved.out")


def test_a_stopped_run_is_readable_and_goes_on(hone, stopped, unbroken, ranks):
    summary = json.loads((stopped / "summary.json").read_text())
    assert summary["status"] == "stopped"
    assert [entry["status"] for entry in summary["analyses"].values()] == ["completed", "stopped"]
    steps = datasets(stopped)["analyses/push/steps/number"]
    assert list(steps) == list(csv_numbers(stopped / "push.csv")[:, 0])
    assert (stopped / "report.html").exists()

    run = hone.run(MODEL, "--resume", out=stopped, ranks=ranks)
    assert run.analyses["static"] == summary["analyses"]["static"]
    assert_same_results(stopped, unbroken)


def test_steps_after_the_checkpoint_are_dropped(hone, stopped, unbroken):
    earlier = (stopped / "checkpoint.h5").read_bytes()
    advance(hone, MODEL, stopped, 6)
    (stopped / "checkpoint.h5").write_bytes(earlier)
    hone.run(MODEL, "--resume", out=stopped)
    assert_same_results(stopped, unbroken)


def test_resume_starts_without_a_checkpoint_and_leaves_a_finished_run_alone(hone):
    first = hone.run(MODEL, "--resume")
    assert "starting from the beginning" in first.stderr
    before = contents(first.out)
    assert "already finished" in hone.run(MODEL, "--resume", out=first.out).stdout
    assert contents(first.out) == before


def assert_refused(hone, out, model, *options, saying, ranks=1):
    before = contents(out)
    run = hone.run(model, *options, out=out, expect=2, ranks=ranks)
    assert run.stderr.count(saying) == 1, run.stderr
    assert ranks > 1 or run.stderr.count("\n") == 1
    assert contents(out) == before


def test_an_unfinished_run_is_replaced_only_on_request(hone, stopped, unbroken):
    assert_refused(hone, stopped, MODEL, saying="unfinished run")
    hone.run(MODEL, "--overwrite", out=stopped)
    assert_same_results(stopped, unbroken)


def test_a_checkpoint_of_another_model_is_refused(hone, stopped):
    other = shell(LINEAR, {**PUSH, "steps": 7})
    assert_refused(hone, stopped, other, "--resume", saying="another model", ranks=2)


def test_a_checkpoint_of_a_newer_format_is_refused(hone, stopped):
    with h5py.File(stopped / "checkpoint.h5", "r+") as checkpoint:
        checkpoint.attrs["version"] += 1
    assert_refused(hone, stopped, MODEL, "--resume", saying="is newer")


def test_a_damaged_checkpoint_is_refused(hone, stopped, monkeypatch):
    allow_library_leaks(monkeypatch)
    path = stopped / "checkpoint.h5"
    whole = path.read_bytes()
    chance = random.Random(1)
    with h5py.File(path) as checkpoint:
        places = [item.id.get_offset() + chance.randrange(item.nbytes)
                  for item in checkpoint.values()]
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1:] for at in (100, *places)]
    for damaged in (b"", whole[:len(whole) // 2], *flipped):
        path.write_bytes(damaged)
        assert_refused(hone, stopped, MODEL, "--resume", saying="is damaged")


def test_a_checkpoint_without_its_results_is_refused(hone, stopped):
    os.truncate(stopped / "results.parts" / "1.steps.force", 100)
    assert_refused(hone, stopped, MODEL, "--resume", saying="cut short")


def test_a_full_disk_leaves_the_checkpoint_intact(hone, stopped, unbroken, tmp_path):
    model = tmp_path / "shell.yaml"
    model.write_text(yaml.safe_dump(MODEL, sort_keys=False))
    checkpoint = (stopped / "checkpoint.h5").read_bytes()
    done = subprocess.run(
        running.command("run", model, "--out", stopped, "--resume", "--checkpoint-every", "0s"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000)),
        capture_output=True, text=True, env=running.ENVIRONMENT)
    assert done.returncode == 1
    assert done.stderr.startswith("cannot write") and done.stderr.count("\n") == 1
    assert (stopped / "checkpoint.h5").read_bytes() == checkpoint
    assert_readable(stopped)
    hone.run(model, "--resume", out=stopped)
    assert_same_results(stopped, unbroken)


def test_a_write_that_fails_on_one_rank_ends_all_with_one_message(hone, stopped):
    (stopped / "results.h5.tmp").mkdir()
    checkpoint = (stopped / "checkpoint.h5").read_bytes()
    run = hone.run(MODEL, "--resume", "--checkpoint-every", "0s", out=stopped, expect=1, ranks=2)
    assert run.stderr.count("cannot write") == 1
    assert (stopped / "checkpoint.h5").read_bytes() == checkpoint


@pytest.mark.parametrize("number, count", [(signal.SIGINT, 1), (signal.SIGTERM, 1),
                                           (signal.SIGUSR1, 2)])
def test_a_signal_stops_at_a_checkpoint_and_a_second_run_is_refused(hone, tmp_path, number, count):
    model = tmp_path / "endless.yaml"
    model.write_text(yaml.safe_dump(ENDLESS))
    out = tmp_path / "endless.out"
    with Background(model, ranks=count) as run:
        assert run.wait_until((out / "push.csv").exists)
        assert "in use" in hone.run(model, "--overwrite", out=out, expect=2).stderr
        run.process.send_signal(number)
        code, output = run.finish()
    assert code == 4 and output.count("--resume goes on") == 1
    rows = len(csv_numbers(out / "push.csv"))
    steps = advance(hone, model, out, rows + 1).table("push")["step"]
    assert steps == list(range(len(steps)))


def test_files_of_format_1_still_open(hone, tmp_path):
    out = shutil.copytree(FORMAT_1 / "stopped", tmp_path / "stopped")
    assert hone.call("report", out).returncode == 0
    resumed = hone.run(FORMAT_1 / "model.yaml", "--resume", out=out, ranks=2)
    assert "resuming from the checkpoint in analysis 'push'" in resumed.stdout
    assert "hone 0.1.0" in " ".join(resumed.analyses["push"]["warnings"])
    assert resumed.analyses["push"]["watch"]["2.uz"] == pytest.approx(-0.00788775, rel=1e-3)


def governing_figures(analyses):
    push, arc = analyses["push"], analyses["arc"]
    return {"modes": analyses["modes"]["factors"], "again": analyses["again"]["factors"],
            "static": [*analyses["static"]["watch"].values()],
            "push": [*(path["peak_factor"] for path in push["sensitivity"]), push["factor"]],
            "arc": [arc["peak_factor"], arc["factor"]],
            "points": [point["factor"] for point in analyses["points"]["points"]],
            "forces": [*analyses["forces"]["watch"].values()],
            "shape": [analyses["shape"]["final"]]}


# From an unbroken run of release 0.1.0, where its hinges make them differ from today's.
FIGURES_OF_RELEASE = {"push": [15.2876, 9.94997, 0.221986], "arc": [15.156, 11.1236],
                      "points": [20.0185, 15.1561, 7.83964]}


@pytest.fixture(scope="module")
def every_type(tmp_path_factory):
    hone = running.Runner(tmp_path_factory.mktemp("every-type"))
    with tarfile.open(FORMAT_1 / "every-type.tar.xz") as archive:
        archive.extractall(hone.folder)
    return hone.folder, hone.run(FORMAT_1 / "every-type.yaml").analyses


@pytest.mark.parametrize("stop", [
    "before-linear", "nonlinear-start", "nonlinear-rising", "nonlinear-falling",
    "nonlinear-second-amplitude", "nonlinear-arclength", "critical", "energy", "optimize",
    "before-buckling"])
def test_a_checkpoint_of_format_1_resumes_in_every_type_of_analysis(hone, every_type, stop):
    """What that release began ends as it would have; the rest is as in a fresh run."""
    folder, fresh = every_type
    earlier = json.loads((folder / stop / "summary.json").read_text())["analyses"]
    run = hone.run(FORMAT_1 / "every-type.yaml", "--resume", out=folder / stop,
                   ranks=2 if "falling" in stop else 1)
    assert "resuming from the checkpoint" in run.stdout
    for name, figures in governing_figures(run.analyses).items():
        expected = governing_figures(fresh)[name]
        if (earlier.get(name, {}).get("status") == "completed"
                or "hone 0.1.0" in " ".join(run.analyses[name]["warnings"])):
            expected = FIGURES_OF_RELEASE.get(name, expected)
        assert figures == pytest.approx(expected, rel=5e-3, abs=0.03 * (name == "push")), name


def test_resume_tidies_up_after_a_kill_at_the_very_end(hone, unbroken, tmp_path):
    out = shutil.copytree(unbroken, tmp_path / "late.out")
    for name in ("results.parts", "checkpoint.h5.tmp"):
        (out / name).mkdir()
        (out / name / "left").touch()
    hone.run(MODEL, "--resume", out=out)
    assert contents(out) == contents(unbroken)
