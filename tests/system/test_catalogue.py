"""hone sections, and catalogue steel in a run."""
import json
import re

import jsonschema
import pytest
import yaml

from running import ROOT

CANTILEVER = """
hone: 1
units: {length: m, force: kN}
materials: {steel: {grade: S355}}
sections: {beam: {catalogue: HE 300 B, material: steel}}
nodes: [[1, 0, 0, 0], [2, 3, 0, 0]]
members: [[1, 1, 2, beam]]
supports: [{nodes: 1, fix: all}]
loads: {tip: [{nodes: 2, fz: 10}]}
analyses: [{name: a, type: linear, load: tip, watch: [2.uz]}]
"""


def listed(hone, *pattern):
    """Each section's name, with the values under each title."""
    done = hone.call("sections", *pattern)
    assert done.returncode == 0, done.stderr
    rows = {}
    for family in done.stdout.split("\n\n"):
        _, titles, *lines = family.splitlines()
        for line in lines:
            name, *values = line.rsplit(maxsplit=len(titles.split()) - 1)
            rows[name] = dict(zip(titles.split()[1:], map(float, values)))
    return rows


def test_a_run_uses_the_listed_properties_and_warns_of_a_thick_flange(hone):
    (row,) = listed(hone, "HE", "300", "B").values()
    assert (row["h"], row["tf"], row["mass"]) == (300, 19, pytest.approx(117, rel=0.005))
    run = hone.run(CANTILEVER)
    assert run.analyses["a"]["watch"]["2.uz"] == pytest.approx(
        10 * 3**3 / (3 * 210e6 * row["Iy"] * 1e-8), rel=1e-3)
    assert re.search(r"warning.*:5: section 'beam' is 19 mm thick.*only 345000", run.stderr)


@pytest.mark.parametrize("pattern, names", [
    ("W4", ["W4X13"]),
    ("he? 200", ["HEA 200", "HEB 200", "HEM 200"]),
    ("pipe*2-1/2x*", ["Pipe2-1/2XS", "Pipe2-1/2XXS"]),
    ("CHS 120*4.5", ["CHS 120x4.5"]),
])
def test_a_pattern_lists_its_sections(hone, pattern, names):
    assert list(listed(hone, pattern)) == names


def test_no_pattern_lists_the_families_and_no_match_the_nearest(hone):
    assert re.search(r"^IPE +18 +IPE 80", hone.call("sections").stdout, re.MULTILINE)
    done = hone.call("sections", "W14X91")
    assert (done.returncode, done.stdout) == (2, "")
    assert "did you mean W14X90," in done.stderr


@pytest.mark.parametrize("part, item, valid", [
    ("materials", {"grade": "S355", "law": "elastic", "G": 8e7, "alpha": 1e-5}, True),
    ("materials", {"grade": "S355", "n": 5}, False),
    ("materials", {"grade": "S355", "law": "multilinear"}, False),
    ("materials", {"law": "bilinear", "E": 2e8, "nu": 0.3}, False),
    ("sections", {"catalogue": "IPE 300", "material": "steel", "Cw": 0, "shear": True}, True),
    ("sections", {"catalogue": "IPE 300", "material": "steel", "r": 0}, False),
])
def test_the_schema_and_the_reader_agree(hone, part, item, valid):
    model = yaml.safe_load(CANTILEVER)
    model[part]["other"] = item
    schema = json.loads((ROOT / "config" / "hone.schema.json").read_text())
    assert jsonschema.Draft7Validator(schema).is_valid(model) == valid
    (hone.folder / "model.json").write_text(json.dumps(model))
    assert hone.call("check", "model.json").returncode == (0 if valid else 2)
