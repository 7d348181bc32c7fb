"""The scheduler scripts, with stand-ins for the schedulers' commands and for hone."""
import os
import subprocess

import pytest

from running import ROOT

QSTAT = r"""printf 'Job Id: 7.server\n    Resource_List.select = 2:ncpus=\n\t32:mpiprocs=32\n'
printf '    Resource_List.walltime = 01:00:00\n    Account_Name = roofs\n'"""


@pytest.fixture
def job(tmp_path):
    """Runs a script, and gives its exit code and the stand-ins' calls, by name."""
    def run(script, *arguments, hone="exit 4", left="1:00:00", **variables):
        bodies = {"hone": hone, "mpiexec": 'exec "$@"', "squeue": f"echo {left}", "scontrol": "",
                  "qstat": QSTAT, "qsub": 'echo "attempt $HONE_ATTEMPT" >> calls', "python3": hone}
        for name, body in bodies.items():
            (tmp_path / name).write_text(f'#!/bin/bash\necho "{name} $*" >> calls\n{body}\n')
            (tmp_path / name).chmod(0o755)
        environment = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "HONE_JOBS": str(ROOT / "jobs"),
                       "SLURM_JOB_ID": "7", "PBS_JOBID": "7.server", "PBS_O_QUEUE": "long",
                       "PBS_O_WORKDIR": str(tmp_path), **variables}
        done = subprocess.run(["bash", ROOT / "jobs" / script, *arguments], cwd=tmp_path,
                              env=environment, timeout=60)
        calls = (tmp_path / "calls").read_text().splitlines()
        return done.returncode, dict(call.split(" ", 1) for call in calls)
    return run


@pytest.mark.parametrize("left, limit", [
    ("1:40", " --walltime 90s"), ("08:09:00", " --walltime 26406s"),
    ("2-00:00:00", " --walltime 155520s"), ("0:00", " --walltime 1s"), ("UNLIMITED", "")])
def test_the_time_left_less_a_tenth_is_the_walltime(job, left, limit):
    _, calls = job("slurm/collapse.sbatch", "my roof.yaml", left=left)
    assert calls["hone"] == f"run my roof.yaml --resume{limit}"


@pytest.mark.parametrize("code", range(5))
@pytest.mark.parametrize("script, resubmit", [("slurm/optimise.sbatch", "scontrol"),
                                              ("pbs/optimise.pbs", "qsub")])
def test_only_a_stop_at_a_checkpoint_is_resubmitted(job, script, resubmit, code):
    ended, calls = job(script, "a.yaml", hone=f"exit {code}", MODEL="a.yaml")
    assert (ended, resubmit in calls) == (code, code == 4)


def test_attempts_are_limited(job):
    ended, calls = job("slurm/collapse.sbatch", "a.yaml", SLURM_RESTART_COUNT="19")
    assert ended == 4 and "scontrol" not in calls


def test_sigusr1_is_passed_on(job):
    hone = "trap 'exit 4' USR1; sleep 0.2; kill -USR1 $PPID; for _ in {1..300}; do sleep 0.1; done"
    ended, calls = job("slurm/collapse.sbatch", "a.yaml", hone=hone)
    assert (ended, calls["scontrol"]) == (4, "requeue 7")


def test_pbs_resubmits_with_the_same_resources(job):
    _, calls = job("pbs/collapse.pbs", MODEL="a.yaml", HONE_ATTEMPT="2", HONE_MARGIN="600",
                   HONE_OPTIONS="--checkpoint-every 5m")
    assert calls["hone"] == "run a.yaml --checkpoint-every 5m --resume --walltime 3000s"
    assert calls["qsub"] == ("-V -q long -l select=2:ncpus=32:mpiprocs=32 -l walltime=01:00:00 "
                             f"-A roofs {ROOT}/jobs/pbs/collapse.pbs")
    assert calls["attempt"] == "3"


def test_a_sweep_runs_and_resubmits_its_own_line(job, tmp_path):
    (tmp_path / "list").write_bytes(b"a.yaml\r\nb.yaml\r\nc.yaml\r\n")
    _, calls = job("slurm/sweep.sbatch", "list", SLURM_ARRAY_JOB_ID="7", SLURM_ARRAY_TASK_ID="3")
    assert calls["hone"].startswith("run c.yaml --") and calls["scontrol"] == "requeue 7_3"
    _, calls = job("pbs/sweep.pbs", MODELS="list", PBS_ARRAY_INDEX="2")
    assert calls["hone"].startswith("run b.yaml --") and " -J 2-3:2 " in calls["qsub"]


def test_a_scaling_study_doubles_up_to_the_allocation(job, tmp_path):
    (tmp_path / "nodes").write_text("node\n" * 6)
    _, calls = job("pbs/scaling.pbs", PBS_NODEFILE="nodes", SCALING_OPTIONS="--bays 9")
    assert calls["python3"].endswith("--bays 9 --cores 6 --ranks 1 2 4 6 --resume --walltime 3240s")
    assert "qsub" in calls
