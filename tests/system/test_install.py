"""What `make install` and `make deb` give, used with no path into the source tree."""
import math
import os
import pathlib
import re
import shlex
import shutil
import subprocess

import pytest

from running import ENVIRONMENT, HONE, ROOT

pytestmark = pytest.mark.skipif(pathlib.Path(HONE) != ROOT / "build" / "hone",
                                reason="only the usual build is installed")


def call(*words, cwd=ROOT, **variables):
    done = subprocess.run(words, cwd=cwd, env={**ENVIRONMENT, **variables}, text=True,
                          capture_output=True, stdin=subprocess.DEVNULL, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Staged under DESTDIR and then moved into place, as a package manager does."""
    folder = tmp_path_factory.mktemp("install")
    prefix = folder / "prefix"
    call("make", "-s", "install", f"DESTDIR={folder}/stage", f"PREFIX={prefix}")
    assert not prefix.exists()
    return pathlib.Path(f"{folder}/stage{prefix}").rename(prefix)


def assert_runs_a_roof(program, folder):
    (folder / "roof.yaml").write_text(call(program, "generate", "grid", "--bays", "3x3",
                                           "--elastic", "--steps", "2"))
    call(program, "run", "roof.yaml", cwd=folder)
    assert "<script>" in (folder / "roof.out" / "report.html").read_text()


def test_the_program_runs_and_reports(prefix, tmp_path):
    assert_runs_a_roof(prefix / "bin" / "hone", tmp_path)


@pytest.mark.parametrize("library, listing", [("libhone.so", "--dynamic"), ("libhone.a", "-g")])
def test_a_library_exports_the_headers_functions_and_no_others(prefix, library, listing):
    names = call("nm", listing, "--defined-only", "--format=just-symbols", prefix / "lib" / library)
    header = (prefix / "include" / "hone" / "hone.h").read_text()
    declared = re.findall(r"\b(hone_\w+)\(", re.sub(r"/\*.*?\*/", "", header, flags=re.S))
    assert set(names.split()) - {"libhone.o:"} == set(declared)


@pytest.mark.parametrize("static", [False, True], ids=["shared", "static"])
def test_the_example_builds_from_the_installed_header_alone(prefix, tmp_path, static):
    search = f"{prefix}/lib/pkgconfig:{os.environ.get('PKG_CONFIG_PATH', '')}"
    flags = call("pkg-config", "--cflags", "--libs", *["--static"] * static, "hone",
                 PKG_CONFIG_PATH=search)
    flags = flags.replace("-lhone", "-l:libhone.a" if static else f"-lhone -Wl,-rpath,{prefix}/lib")
    call(*shlex.split(os.environ.get("CC", "cc")), "-std=c11", "-Wall", "-Wpedantic", "-Werror",
         prefix / "share/doc/hone/docs/example.c", *shlex.split(flags), "-o", "example",
         cwd=tmp_path)
    assert ("[libhone.so.1]" in call("readelf", "-d", tmp_path / "example")) != static
    printed = call(tmp_path / "example", cwd=tmp_path)
    euler = math.pi**2 * 2.05e8 * math.pi / 64 * (0.2**4 - 0.18**4) / (2 * 6)**2
    assert float(re.search(r"buckling load (\S+)", printed)[1]) == pytest.approx(euler, rel=1e-4)


def test_the_man_page_has_every_flag(prefix):
    page = (prefix / "share/man/man1/hone.1").read_text().replace("\\-", "-")
    flags = [set(re.findall(r"--[a-z-]+", text)) for text in (page, call(HONE, "--help"))]
    assert flags[0] == flags[1] and "@" not in page


def test_job_scripts_find_their_installed_parts(prefix):
    assert f"HONE_JOBS:={prefix}/share/hone/jobs}}" in (
        prefix / "share/hone/jobs/slurm/collapse.sbatch").read_text()


def test_uninstall_leaves_no_file(prefix, tmp_path):
    copy = shutil.copytree(prefix, tmp_path / "copy", symlinks=True)
    call("make", "-s", "uninstall", f"PREFIX={copy}")
    assert [path for path in copy.rglob("*") if not path.is_dir()] == []


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's packaging tools")
def test_the_debian_package(tmp_path):
    version = call(HONE, "--version").split()[1]
    call("packaging/make-deb", version, tmp_path)
    (package,) = tmp_path.glob("*.deb")
    depends = call("dpkg-deb", "--field", package, "Depends")
    assert "libpetsc" in depends and "openmpi-bin" in depends and "-dev" not in depends
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    assert_runs_a_roof(tmp_path / "root/usr/bin/hone", tmp_path)
