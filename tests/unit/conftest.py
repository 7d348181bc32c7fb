"""Lets pytest run the cmocka programs, which are built beside the hone under test."""
import pathlib
import subprocess

import pytest

import running


def pytest_collect_file(parent, file_path):
    if file_path.match("unit/test_*.c"):
        return UnitSource.from_parent(parent, path=file_path)


class UnitSource(pytest.File):
    def collect(self):
        for ranks in (1, 2, 3) if self.path.name.startswith("test_mpi_") else (1,):
            yield UnitProgram.from_parent(self, name=f"{ranks}ranks", ranks=ranks)


class UnitProgram(pytest.Item):
    def __init__(self, *, ranks, **rest):
        super().__init__(**rest)
        self.ranks = ranks

    def runtest(self):
        program = pathlib.Path(running.HONE).parent / "tests" / "unit" / self.path.stem
        *launcher, _ = running.command(ranks=self.ranks)
        done = subprocess.run([*launcher, program], stdin=subprocess.DEVNULL, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace",
                              env=running.ENVIRONMENT, cwd=running.ROOT, timeout=600)
        if done.returncode != 0:
            pytest.fail(f"{done.stdout}exit code {done.returncode}", pytrace=False)

    def reportinfo(self):
        return self.path, None, f"{self.path.name} on {self.name}"
