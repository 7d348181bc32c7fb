"""Arguments, messages, exit codes and the folder of results."""
import json
import pathlib
import re
import resource
import subprocess

import pytest
import yaml

import running
from sample_runs import LINEAR, PUSH, allow_library_leaks, contents, shell

SANITIZED = b"__asan_init" in pathlib.Path(running.HONE).read_bytes()


@pytest.fixture
def model(tmp_path):
    path = tmp_path / "shell.yaml"
    path.write_text(yaml.safe_dump(shell(LINEAR)))
    return path


@pytest.mark.parametrize("arguments, message", [
    ("rnu shell.yaml", "did you mean 'run'"),
    ("run", "needs a model"),
    ("run shell.yaml other.yaml", "one model"),
    ("run shell.yaml --resum", "did you mean '--resume'"),
    ("run shell.yaml -resume", "did you mean '--resume'"),
    ("run shell.yaml --out --quiet", "--out needs a value"),
    ("run shell.yaml --quiet=no", "takes no value"),
    ("run shell.yaml --walltime 50", "takes a time"),
    ("run shell.yaml --walltime 50:00", "takes a time"),
    ("run shell.yaml --checkpoint-every=-1s", "takes a time"),
    ("run shell.yaml --resume --overwrite", "cannot go together"),
    ("run missing.yaml", "missing.yaml: "),
    ("check", "one model"),
    ("report .", "summary.json"),
])
def test_bad_arguments_get_one_line_and_write_nothing(hone, model, arguments, message):
    done = hone.call(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr and done.stderr.count("\n") == 1
    assert list(hone.folder.iterdir()) == [model]


def test_help_and_the_manual_name_the_same_options(hone):
    usage = hone.call("run", "--help").stdout
    manual = (running.ROOT / "docs" / "command-line.md").read_text()
    options = usage[usage.index("options of run"):usage.index("exit:")]
    flags = re.findall(r"^  (--[\w-]+)", options, re.M)
    assert flags == re.findall(r"^\| `(--[\w-]+)", manual, re.M)
    assert re.fullmatch(r"hone \d+\.\d+\.\d+\n", hone.call("--version").stdout)


def test_check_prints_once_under_mpiexec(hone, model):
    done = hone.call("check", model, ranks=2)
    assert done.returncode == 0
    assert len(re.findall(r"memory: about \d+ MB on 2 ranks", done.stdout)) == 1


def test_a_quiet_run_goes_beside_its_model(hone, model):
    done = hone.call("run", "--quiet", "--walltime=1h30m", "--checkpoint-every", "00:10:00", model)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert (hone.folder / "shell.out" / "summary.json").exists()


def test_the_log_is_plain_and_ends_with_the_verdict(hone):
    run = hone.run(shell(PUSH), ranks=2)
    verdict = run.analyses["push"]["verdict"]
    assert verdict and [line.strip() for line in run.stdout.splitlines()[-len(verdict):]] == verdict
    assert "\033" not in run.stdout and run.stdout.count("report.html") == 1


def test_petsc_options_are_used_or_warned_of(hone, model):
    run = hone.run(model, "-log_view", "-no_such_option", "-1")
    assert "PETSc Performance Summary" in run.stdout
    assert run.stderr.count("\n") == 1 and "-no_such_option was not used" in run.stderr


@pytest.mark.parametrize("option, code", [("-pc_type", 1), ("-options_file", 2)])
def test_a_petsc_error_is_one_message(hone, model, option, code, monkeypatch):
    allow_library_leaks(monkeypatch)
    run = hone.run(model, option, "nonsense", expect=code, ranks=2)
    assert run.stderr.count("nonsense") == 1 and "PETSC ERROR" not in run.stderr


def test_a_refused_model_leaves_earlier_results_untouched(hone, model):
    out = hone.run(model).out
    before = contents(out)
    run = hone.run({**shell(LINEAR), "titel": "x"}, out=out, expect=2, ranks=3)
    assert run.stderr.count("titel") == 1
    assert "no analyses" in hone.run(shell(), out=out, expect=2).stderr
    assert contents(out) == before


def test_a_new_run_removes_the_last_ones_files_and_no_others(hone, model):
    out = hone.run(shell(PUSH)).out
    (out / "push.notes.csv").write_text("mine")
    hone.run(model, out=out)
    assert [path.name for path in out.glob("push*")] == ["push.notes.csv"]


def test_results_never_replace_the_models_own_table(hone):
    model = shell({**PUSH, "name": "nodes"})
    table = "id,x,y,z\n" + "".join(",".join(map(str, node)) + "\n" for node in model["nodes"])
    (hone.folder / "nodes.csv").write_text(table)
    run = hone.run({**model, "nodes": "nodes.csv"}, out=hone.folder, expect=2)
    assert "would replace the input" in run.stderr
    assert (hone.folder / "nodes.csv").read_text() == table


def test_later_analyses_run_after_a_failure_unless_they_depend_on_it(hone):
    model = shell({"name": "modes", "type": "buckling", "load": "none"},
                  {**PUSH, "imperfection": {"from": "modes", "mode": 1, "amplitude": 0.01}}, LINEAR)
    model["loads"]["none"] = [{"nodes": {"z": [0, 0.01]}, "fz": -1}]
    run = hone.run(model, expect=3)
    assert [entry["status"] for entry in run.analyses.values()] == ["failed", "failed", "completed"]
    assert "'modes', which failed" in run.analyses["push"]["message"]
    assert run.stderr.splitlines()[-1].startswith("analysis 'modes': ")
    assert (run.out / "report.html").exists()
    hone.run(model, "--resume", out=run.out, expect=3)


def test_a_folder_that_cannot_be_made_is_a_failure_of_the_system(hone, model):
    run = hone.run(model, out=model / "inside", expect=1)
    assert run.stderr == f"cannot make the folder {model}: Not a directory\n"


@pytest.mark.skipif(SANITIZED, reason="the address sanitizer cannot start under a memory limit")
def test_a_model_too_large_for_memory_is_told_so_first(hone):
    model = hone.folder / "large.yaml"
    text = hone.call("generate", "grid", "--bays", "70x70", "--ends", "rigid").stdout
    model.write_text(text.replace("divisions: 8", "divisions: 64"))
    done = subprocess.run(running.command("run", model), capture_output=True, text=True,
                          env=running.ENVIRONMENT,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (2**29,) * 2))
    assert done.returncode == 1 and "will not fit in memory" in done.stderr
    assert not (hone.folder / "large.out").exists()


def test_a_failure_of_the_system_is_kept_in_the_summary_and_the_report(hone, model):
    (hone.folder / "blocked" / "static.pvd").mkdir(parents=True)
    run = hone.run(model, out=hone.folder / "blocked", expect=1)
    summary = json.loads((run.out / "summary.json").read_text())
    assert (summary["status"], summary["message"]) == ("stopped", run.stderr.strip())
    assert (run.out / "report.html").exists()
