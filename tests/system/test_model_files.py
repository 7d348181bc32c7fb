"""hone check, and the JSON Schema and the manual against the reader."""
import copy
import json
import math
import re

import jsonschema
import pytest
import yaml

from running import ROOT

SCHEMA = json.loads((ROOT / "config" / "hone.schema.json").read_text())
VALIDATOR = jsonschema.Draft7Validator(SCHEMA)
EVERY_KEY = ROOT / "tests" / "fixtures" / "input" / "every-key.yaml"


class Loader(yaml.CSafeLoader):
    """Takes 2e8 for a number, as YAML 1.2, editors and hone do."""


Loader.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"^-?[\d.]+e[-+]?\d+$"),
                             list("-0123456789"))


def load(path):
    return yaml.load(path.read_text(), Loader)


def check(hone, model):
    path = hone.folder / "model.json"
    path.write_text(json.dumps(model))
    return hone.call("check", path)


def item_at(model, path):
    for step in path.split():
        model = model[int(step) if step.isdigit() else step]
    return model


def keys_of(schema):
    if isinstance(schema, list):
        return set().union(*map(keys_of, schema))
    if not isinstance(schema, dict):
        return set()
    return set(schema.get("properties", ())) | keys_of(list(schema.values()))


def allowed_keys(schema, item):
    """The keys that the schema allows in a mapping like `item`."""
    schema = SCHEMA["definitions"][schema]
    for rule in schema.get("allOf", []):
        if "propertyNames" in rule["then"] and VALIDATOR.evolve(schema=rule["if"]).is_valid(item):
            return set(rule["then"]["propertyNames"]["enum"])
    for choice in schema.get("anyOf", []):
        if "properties" in choice and set(choice["required"]) <= set(item):
            return set(choice["properties"])
    return set(schema["properties"])


def test_check_prints_sections_joints_and_load_totals(hone):
    done = hone.call("check", EVERY_KEY)
    assert done.returncode == 0, done.stderr
    assert "6 nodes" in done.stdout and "9 members, 1 of them bars" in done.stdout
    plank = re.search(r"plank:.*\n.*A = (\S+)  Iy = (\S+).*\n.*\n.*Zy = (\S+)", done.stdout)
    assert list(map(float, plank.groups())) == pytest.approx(
        [0.08, 0.2 * 0.4**3 / 12, 0.2 * 0.4**2 / 4], rel=1e-5)
    assert re.search(r"channel:.*\n.*Cw = 1e-08\n.*shear centre y = -0\.0", done.stdout)
    assert "snow:  fx = 5  fy = 4  fz = -60  mx = 3  my = 4  mz = 5" in done.stdout


def test_check_adds_self_weight_to_the_total(hone):
    model = hone.generate("tower", "--storeys", "1")
    model["sections"]["brace"] = model["sections"]["leg"]
    nodes = {row[0]: row[1:] for row in model["nodes"]}
    length = sum(math.dist(nodes[row[1]], nodes[row[2]]) for row in model["members"])
    total = re.search(r"dead:.*fz = (\S+);", check(hone, model).stdout).group(1)
    assert float(total) == pytest.approx(-77 * math.pi * 0.0045 * 0.1098 * length, rel=1e-5)


def test_every_model_in_the_project_fits_the_schema():
    jsonschema.Draft7Validator.check_schema(SCHEMA)
    paths = [*EVERY_KEY.parent.glob("*-key*.yaml"), *(ROOT / "jobs").glob("*.yaml"),
             *(ROOT / "tests/cases").glob("*.yaml")]
    for path in paths:
        model = load(path)
        for table in ("nodes", "members"):
            if isinstance(model.get(table), list):
                del model[table][10:]
        assert VALIDATOR.is_valid(model) == (path.name != "refuse-typo.yaml"), path


@pytest.mark.parametrize("definition, paths", [
    ("material", [f"materials {name}" for name in "timber steel curve alloy rebar".split()]),
    ("section", [f"sections {name}" for name in "tube rod plank box girder tee angle any".split()]),
    ("analysis", [f"analyses {index}" for index in range(7)]),
    ("load", ["loads snow 0", "loads snow 1"]),
    ("joint", ["joints sprung"]),
    ("options", ["member_defaults"]),
    ("support", ["supports 0"]),
])
def test_the_schema_and_the_reader_take_the_same_keys(hone, definition, paths):
    for path in paths:
        model = load(EVERY_KEY)
        model["analyses"].append({"name": "last", "type": "collapse", "load": "snow"})
        item = item_at(model, path)
        allowed = allowed_keys(definition, item)
        item["#######"] = 1
        listed = re.search(r"unknown key '#+'; use (.*)", check(hone, model).stderr).group(1)
        assert set(re.split(", | or ", listed)) == allowed, path
        assert not VALIDATOR.is_valid(model)


def test_the_schema_and_the_reader_refuse_the_same_values(hone):
    good = load(EVERY_KEY)
    for path, key, value in [("materials timber", "nu", 0.51), ("materials timber", "G", 1),
                             ("sections tube", "t", 0), ("member_defaults", "divisions", 65),
                             ("joints sprung", "uy", -1), ("analyses 0", "name", "../a"),
                             ("analyses 0", "watch", ["1.uw"]),
                             ("", "geometry", {"file": "a.obj"})]:
        model = copy.deepcopy(good)
        item_at(model, path)[key] = value
        assert not VALIDATOR.is_valid(model), key
        assert check(hone, model).returncode == 2, key


def test_the_manual_names_every_key():
    manual = "".join((ROOT / "docs" / page).read_text() for page in ("model.md", "geometry.md"))
    code = " ".join(re.findall(r"`([^`\n]+)`", manual))
    assert keys_of(SCHEMA) - set(re.findall(r"[\w$]+", code)) == set()


def test_the_manuals_first_model_runs(hone):
    text = re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / "model.md").read_text(), re.S).group(1)
    assert hone.run(text).analyses["push"]["watch"]["2.ux"] == pytest.approx(0.2)
