"""Small models, and comparisons of whole folders, for the tests of output and resuming."""
import hashlib
import json
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np

import running

PUSH = {"name": "push", "type": "nonlinear", "load": "snow", "control": "displacement", "node": 0,
        "dof": "uz", "to": [-0.048, -0.03], "steps": 4, "watch": ["0.uz", "m1.N.mid"]}
LINEAR = {"name": "static", "type": "linear", "load": "snow", "watch": ["0.uz"]}
EVERY_TYPE = [
    LINEAR,
    {"name": "modes", "type": "buckling", "load": "drift", "modes": 2},
    {"name": "forces", "type": "energy", "load": "snow", "watch": ["0.uz"]},
    {**PUSH, "imperfection": {"from": "modes", "mode": 1, "amplitude": 0.01}},
    {"name": "points", "type": "critical", "loads": ["snow", {"snow": 1, "drift": 1}, "drift"]},
    {"name": "shape", "type": "optimize", "load": "drift", "objective": "buckling",
     "surface": {"controls": [3, 3], "degree": 2}, "z": [0, 0.6]},
]


def shell(*analyses, law="bilinear"):
    """A shallow lattice of 16 members with no symmetry. The crown is node 0; ids are unordered."""
    def number(i, j):
        return (7 * (4 * i + j - 5)) % 16 * 3

    places = [(i, j) for i in range(4) for j in range(4) if i in (1, 2) or j in (1, 2)]
    nodes = [[number(i, j), 2.0 * i + 0.1 * j, 2.3 * j, 0.1 * i * (3 - i) * j * (3 - j)]
             for i, j in places]
    pairs = [((i, j), (i + 1, j)) for i in range(3) for j in (1, 2)]
    pairs += [((i, j), (i, j + 1)) for i in (1, 2) for j in range(3)]
    pairs += [((0, 1), (1, 2)), ((1, 1), (2, 2)), ((2, 1), (3, 2)), ((1, 0), (2, 1))]
    members = [[16 - k, number(*a), number(*b), "tube", {"divisions": 2 + k % 3}]
               for k, (a, b) in enumerate(pairs)]
    steel = {"law": law, "E": 2.05e8, "nu": 0.3}
    if law == "bilinear":
        steel.update(fy=2.35e5, hardening=0.5)
    return {
        "hone": 1, "title": "Shell", "units": {"length": "m", "force": "kN"},
        "materials": {"steel": steel},
        "sections": {"tube": {"shape": "pipe", "d": 0.06, "t": 0.004, "material": "steel"}},
        "nodes": nodes, "members": members,
        "supports": [{"nodes": {"z": [0, 0.01]}, "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}],
        "loads": {"snow": [{"nodes": {"z": [0.1, 1]}, "fz": -1}, {"nodes": [0], "fz": -2}],
                  "drift": [{"nodes": {"z": [0.1, 1]}, "fz": -1}]},
        "analyses": list(analyses)}


def allow_library_leaks(monkeypatch):
    """PETSc and HDF5 lose a block of their own on some of their error paths."""
    monkeypatch.setitem(running.ENVIRONMENT, "ASAN_OPTIONS", "detect_leaks=0")


def contents(folder):
    """A digest of each file, by its path within the folder."""
    return {str(path.relative_to(folder)): hashlib.sha256(path.read_bytes()).hexdigest()
            for path in folder.rglob("*") if path.is_file()}


def datasets(folder):
    """Every dataset of results.h5, by its path."""
    found = {}

    def read(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = item[()]

    with h5py.File(folder / "results.h5") as results:
        results.visititems(read)
    return found


def csv_numbers(path):
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)


def assert_readable(folder):
    """Whatever files are there are whole."""
    if (folder / "summary.json").exists():
        assert json.loads((folder / "summary.json").read_text())["hone"] == 1
    if (folder / "results.h5").exists():
        assert "model/nodes/id" in datasets(folder)
    for path in folder.glob("*.csv"):
        lines = path.read_text().splitlines(keepends=True)
        assert all(line.endswith("\n") and line.count(",") == lines[0].count(",") for line in lines)
    for path in folder.glob("*.pvd"):
        ElementTree.parse(path)


def assert_close(found, expected, name, tolerance):
    assert found.shape == expected.shape, name
    scale = np.nanmax(np.abs(expected), initial=0)
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * scale, err_msg=name)


def assert_same_results(folder, reference, tolerance=1e-5):
    """The same files, steps and fields. Counts of iterations may differ with round-off."""
    strays = contents(folder).keys() ^ contents(reference).keys()
    assert not strays, strays
    found, expected = datasets(folder), datasets(reference)
    assert found.keys() == expected.keys()
    for name, values in expected.items():
        if not name.startswith("analyses/"):
            continue
        if "/tables/" not in name:
            assert_close(found[name], values, name, tolerance)
            continue
        _, analysis, _, table = name.split("/")
        file = f"{analysis}.csv" if table == "main" else f"{analysis}.{table}.csv"
        np.testing.assert_array_equal(csv_numbers(folder / file), found[name])
        for k, column in enumerate((reference / file).read_text().split("\n")[0].split(",")):
            if column in ("step", "point", "iteration", "factor") or "." in column:
                assert_close(found[name][:, k], values[:, k], f"{file} {column}", tolerance)
    for path in reference.glob("*.pvd"):
        assert (folder / path.name).read_text() == path.read_text()
