"""config/require-packages and the Makefile's search for libraries, with a stand-in for apt-get."""
import os
import shutil
import subprocess

import pytest

from running import ROOT


@pytest.fixture
def require(tmp_path):
    """Runs a copy of the script on a machine that has only the commands in tmp_path/bin."""
    (tmp_path / "packages").mkdir()
    (tmp_path / "packages" / "some.txt").write_text(
        "# comment\nshell-package command:bash a shell\n"
        "absent-package command:absent a rare tool\n")
    (tmp_path / "bin").mkdir()
    for tool in ("bash", "dirname", "env"):
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))
    script = shutil.copy(ROOT / "config" / "require-packages", tmp_path)
    return lambda *words: subprocess.run([script, *words], env={"PATH": str(tmp_path / "bin")},
                                         capture_output=True, text=True, stdin=subprocess.DEVNULL)


def provide_apt_get(folder, installs):
    bin = folder / "bin"
    effect = f"{shutil.which('ln')} -sf bash {bin}/absent" if installs else ""
    (bin / "apt-get").write_text(f'#!/bin/sh\necho "$@" >> {folder}/asked\n{effect}\n')
    (bin / "sudo").write_text('#!/bin/sh\n[ "$1" = -n ] || exec "$@"\n')
    for tool in ("apt-get", "sudo"):
        (bin / tool).chmod(0o755)


def test_installs_only_what_is_missing_and_says_so(require, tmp_path):
    provide_apt_get(tmp_path, installs=True)
    done = require("some")
    assert done.returncode == 0 and "absent-package" in done.stdout
    asked = (tmp_path / "asked").read_text()
    assert asked.endswith("absent-package\n") and "shell-package" not in asked
    assert require("some").stdout == ""
    assert (tmp_path / "asked").read_text() == asked


def test_names_what_it_cannot_install(require):
    done = require("some")
    assert done.returncode == 1
    assert "absent-package" in done.stderr and "a rare tool" in done.stderr


def test_check_installs_nothing(require, tmp_path):
    provide_apt_get(tmp_path, installs=True)
    assert require("--check", "some").returncode == 1
    assert not (tmp_path / "asked").exists()


def test_an_install_that_does_not_help_fails(require, tmp_path):
    provide_apt_get(tmp_path, installs=False)
    assert "cannot be found" in require("some").stderr


def planned_build(folder, **variables):
    environment = {"PATH": os.environ["PATH"], **variables}
    return subprocess.run(["make", "-n", "V=1", f"BUILD={folder / 'build'}"], cwd=ROOT,
                          env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("arch", ["", "arch-opt"])
def test_petsc_dir_and_slepc_dir_are_honoured(tmp_path, arch):
    for name in ("petsc", "slepc"):
        folder = tmp_path / name / arch / "lib" / "pkgconfig"
        folder.mkdir(parents=True)
        (folder / f"{name}.pc").write_text(
            f"Name: {name}\nDescription: -\nVersion: 3.20\n"
            f"Cflags: -I/site/{name}/include\nLibs: -L/site/{name}/lib -l{name}\n")
    plan = planned_build(tmp_path, PETSC_DIR=str(tmp_path / "petsc"), PETSC_ARCH=arch,
                         SLEPC_DIR=str(tmp_path / "slepc")).stdout
    for name in ("petsc", "slepc"):
        assert f"-isystem /site/{name}/include" in plan and f"-rpath=/site/{name}/lib" in plan


def test_a_wrong_petsc_dir_is_not_passed_over(tmp_path):
    done = planned_build(tmp_path, PETSC_DIR=str(tmp_path))
    assert done.returncode != 0 and "has no lib/pkgconfig/petsc.pc" in done.stderr
