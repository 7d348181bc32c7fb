"""The Slurm scripts on a real one-node Slurm, private and on loopback: `make test-slurm`."""
import contextlib
import getpass
import json
import os
import pathlib
import shutil
import socket
import subprocess
import tempfile
import time

import pytest

from running import ENVIRONMENT, HONE, ROOT, Run

pytestmark = [pytest.mark.slow,
              pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("slurmctld"),
                                 reason="needs root and Slurm")]

CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
AuthInfo=socket={folder}/munge,cred_expire=5
StateSaveLocation={folder}
SlurmdSpoolDir={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
MailProg=/bin/true
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, seconds=600):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


@pytest.fixture(scope="module")
def slurm():
    """Gives a function that runs a Slurm command and returns what it printed."""
    with contextlib.ExitStack() as stack:
        folder = pathlib.Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)
        (folder / "slurm.conf").write_text(CONFIGURATION.format(
            host=socket.gethostname().split(".")[0], ports=[free_port(), free_port()],
            user=getpass.getuser(), folder=folder))
        environment = {**ENVIRONMENT, "SLURM_CONF": str(folder / "slurm.conf"), "HONE": HONE,
                       "HONE_JOBS": str(ROOT / "jobs"), "PYTHON": "/usr/bin/python3"}

        def start(*words):
            daemon = stack.enter_context(subprocess.Popen(words, env=environment, cwd=folder))
            stack.callback(daemon.terminate)

        def call(*words, cwd=None, **variables):
            return subprocess.run(words, env={**environment, **variables}, cwd=cwd, check=True,
                                  stdout=subprocess.PIPE, text=True).stdout.strip()

        call("mungekey", f"--keyfile={folder}/key")
        start("munged", "--foreground", *(f"--{name}={folder}/{file}" for name, file in (
            ("socket", "munge"), ("key-file", "key"), ("pid-file", "pid"), ("seed-file", "seed"))))
        wait_for((folder / "munge").exists, 30)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_for(lambda: call("sinfo", "--noheader", "--format=%t") == "idle", 60)
        yield call
        call("scancel", "--me")
        wait_for(lambda: not call("squeue", "--noheader"), 60)


def submit(slurm, folder, script, *arguments, options=("--ntasks=2",), **variables):
    return slurm("sbatch", "--parsable", "--time=10", "--output=log", *options,
                 ROOT / "jobs" / "slurm" / f"{script}.sbatch", *arguments, cwd=folder, **variables)


def finish(slurm, folder):
    wait_for(lambda: not slurm("squeue", "--noheader"))
    return (folder / "log").read_text()


def write_roof(hone, name, steps):
    path = hone.folder / f"{name}.yaml"
    path.write_text(hone.call("generate", "grid", "--bays", "6x6", "--ends", "rigid",
                              "--steps", steps).stdout)
    return path


def assert_completed(out):
    run = Run(0, "", "", out)
    for name, analysis in run.analyses.items():
        assert analysis["status"] == "completed"
        if analysis["type"] == "nonlinear":
            steps = run.table(name)["step"]
            assert steps == list(range(len(steps)))
    return list(run.analyses.values())[-1]


def test_collapse_is_requeued_until_it_gives_the_unbroken_answer(slurm, hone):
    model = write_roof(hone, "roof", 1000)
    (unbroken,) = hone.run(model, ranks=2).analyses.values()
    margin = 600 - max(1, int(unbroken["seconds"] / 3))
    submit(slurm, hone.folder, "collapse", model, HONE_MARGIN=str(margin))
    assert "Attempt 1 stopped" in finish(slurm, hone.folder)
    resumed = assert_completed(model.with_suffix(".out"))
    assert resumed["peak_factor"] == pytest.approx(unbroken["peak_factor"], rel=1e-6)


def test_a_signal_to_the_batch_shell_reaches_hone(slurm, hone):
    model = write_roof(hone, "roof", 1000)
    job = submit(slurm, hone.folder, "collapse", model)
    wait_for(lambda: list(model.with_suffix(".out").glob("*.csv")))
    slurm("scancel", "--batch", "--signal=USR1", job)
    assert "Attempt 1 stopped" in finish(slurm, hone.folder)
    assert_completed(model.with_suffix(".out"))


def test_a_sweep_requeues_only_the_task_that_stopped(slurm, hone):
    models = [write_roof(hone, "short", 20), write_roof(hone, "long", 1000)]
    (hone.folder / "list").write_text("".join(f"{model}\n" for model in models))
    job = submit(slurm, hone.folder, "sweep", "list", options=["--ntasks=1", "--array=1-2"])
    wait_for(lambda: list(models[1].with_suffix(".out").glob("*.csv")))
    slurm("scancel", "--batch", "--signal=USR1", f"{job}_2")
    finish(slurm, hone.folder)
    for task, model in enumerate(models):
        assert_completed(model.with_suffix(".out"))
        assert f"Restarts={task} " in slurm("scontrol", "show", "job", f"{job}_{task + 1}")


def test_optimise(slurm, hone):
    model = hone.folder / "shell.yaml"
    model.write_text(hone.call("generate", "shell", "--bays", "4x4",
                               "--analysis", "optimize").stdout)
    submit(slurm, hone.folder, "optimise", model)
    finish(slurm, hone.folder)
    result = assert_completed(hone.folder / "shell.out")
    assert result["final"] > result["initial"]


def test_scaling_keeps_its_runs_from_attempt_to_attempt(slurm, tmp_path):
    submit(slurm, tmp_path, "scaling", "--bays", "10", "--weak-bays", "8", HONE_MARGIN="599")
    assert "Attempt 1 stopped" in finish(slurm, tmp_path)
    assert len(json.loads((tmp_path / "scaling.out" / "scaling.json").read_text())) == 4
    assert (tmp_path / "scaling.out" / "scaling.png").stat().st_size > 0
