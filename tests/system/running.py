"""Runs the hone program as a user would. HONE names the build under test."""
import csv
import json
import os
import pathlib
import subprocess
import tempfile
from dataclasses import dataclass

import yaml

ROOT = pathlib.Path(__file__).resolve().parents[2]
HONE = str(pathlib.Path(os.environ.get("HONE", ROOT / "build" / "hone")).resolve())
# Open MPI's runs race to make and remove a folder that they share, so each test worker has its own.
MPI_FOLDER = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
ENVIRONMENT = {
    "OMPI_MCA_orte_tmpdir_base": MPI_FOLDER.name,
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    **os.environ,
}


def command(*arguments, ranks=1):
    launcher = ["mpiexec", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, HONE, *map(str, arguments)]


@dataclass
class Run:
    code: int
    stdout: str
    stderr: str
    out: pathlib.Path

    @property
    def analyses(self):
        return json.loads((self.out / "summary.json").read_text())["analyses"]

    def table(self, name):
        """The columns of NAME.csv, as lists of numbers."""
        with open(self.out / f"{name}.csv") as file:
            rows = list(csv.DictReader(file))
        return {column: [float(row[column]) for row in rows] for column in rows[0]}


class Runner:
    def __init__(self, folder):
        self.folder = folder
        self.count = 0

    def call(self, *arguments, ranks=1, timeout=300):
        return subprocess.run(command(*arguments, ranks=ranks), capture_output=True, text=True,
                              stdin=subprocess.DEVNULL, env=ENVIRONMENT, timeout=timeout,
                              cwd=self.folder)

    def run(self, model, *options, ranks=1, expect=0, out=None):
        """Runs a model, given as a dict, YAML text or a path, and checks the exit code."""
        self.count += 1
        path = model
        if not isinstance(model, pathlib.Path):
            path = self.folder / f"model{self.count}.yaml"
            text = model if isinstance(model, str) else yaml.safe_dump(model, sort_keys=False)
            path.write_text(text)
        out = out or self.folder / f"run{self.count}.out"
        done = self.call("run", path, "--out", out, *options, ranks=ranks)
        assert expect is None or done.returncode == expect, done.stdout + done.stderr
        return Run(done.returncode, done.stdout, done.stderr, out)

    def generate(self, *arguments):
        done = self.call("generate", *arguments)
        assert done.returncode == 0, done.stderr
        return yaml.safe_load(done.stdout)
