"""Runs the `sh` blocks of the README and the tutorial, as a reader would type them."""
import json
import os
import re
import subprocess

import pytest

from running import ENVIRONMENT, HONE, ROOT

# `make` and `make demo` run. Any other target is only planned, with -n: `make test` would call this
# test again, and the others install things or have tests of their own.
PRELUDE = """set -e -o pipefail
make() {
  case "$*" in
    "" | demo) command make "$@" ;;
    *) command make -n "$@" > /dev/null ;;
  esac
}
"""


def lay_out_checkout(folder):
    """Links to the project and what is built of it, so that the commands' files land here."""
    built = [*ROOT.glob("build/*")]
    (folder / "build").mkdir()
    (folder / "build" / "hone").symlink_to(HONE)
    for path in [*ROOT.iterdir(), *built]:
        link = folder / path.relative_to(ROOT)
        is_a_readers_file = path.suffix in (".yaml", ".out", ".obj")
        if not link.exists() and not is_a_readers_file:
            link.symlink_to(path)


def follow(page, folder):
    blocks = re.findall(r"^```sh\n(.*?)^```$", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    assert blocks
    lay_out_checkout(folder)
    slots = {"OMPI_MCA_rmaps_base_oversubscribe": "1"} if os.cpu_count() < 4 else {}
    done = subprocess.run(["bash", "-xc", PRELUDE + "".join(blocks)], cwd=folder, text=True,
                          env={**ENVIRONMENT, **slots}, stdin=subprocess.DEVNULL,
                          capture_output=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_readme_commands_find_the_collapse_load_of_a_roof(tmp_path):
    follow("README.md", tmp_path)
    report = next(tmp_path.glob("build/roof.out/report.html"))
    (result,) = json.loads(report.with_name("summary.json").read_text())["analyses"].values()
    assert (result["cause"], result["factor"]) == ("limit", pytest.approx(34.8, rel=0.01))


def test_the_tutorial_commands_give_the_figures_that_it_quotes(tmp_path):
    follow("docs/tutorial.md", tmp_path)
    results = json.loads((tmp_path / "dome.out" / "summary.json").read_text())["analyses"]
    quoted = re.findall(r"^\| `(\w+)` \|.*\| ([\d.]+) \|$", (ROOT / "docs/tutorial.md").read_text(),
                        re.MULTILINE)
    assert len(quoted) == 3
    for name, figure in quoted:
        found = results[name].get("factor") or results[name]["factors"][0]
        assert found == pytest.approx(float(figure), rel=0.01)
    assert (tmp_path / "dome.out" / "report.html").exists()
