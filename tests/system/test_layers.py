"""The folders of src/ form layers, as docs/architecture.md says."""
import graphlib
import re

from running import ROOT


def test_no_folders_include_each_other():
    source, uses = ROOT / "src", {}
    for path in source.rglob("*.[ch]"):
        folder = path.parent.relative_to(source).as_posix()
        included = set(re.findall(r'^#include "([\w/]+)/\w+\.h"', path.read_text(), re.MULTILINE))
        uses.setdefault(folder, set()).update(included - {folder})
    order = list(graphlib.TopologicalSorter(uses).static_order())  # raises on a cycle
    assert order.index("analysis/continuation") < order.index("analysis/stability")
