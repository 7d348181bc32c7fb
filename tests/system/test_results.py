"""The files of a run: that they agree with the model, with statics, and with each other."""
import csv
import json
import re
import signal
import subprocess
import sys
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import running
from processes import Background
from frames import CLAMP, beam, path
from sample_runs import LINEAR, PUSH, assert_same_results, csv_numbers, datasets, shell

MODEL = shell(LINEAR, PUSH, {"name": "modes", "type": "buckling", "load": "snow", "modes": 2})


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    hone = running.Runner(tmp_path_factory.mktemp("results"))
    return hone.run(MODEL, ranks=3, out=hone.folder / "roof.out")


@pytest.fixture(scope="module")
def stored(run):
    return datasets(run.out)


def read_series(path):
    """The grids that a PVD file lists, by time, as VTK reads them."""
    grids = {}
    for entry in ElementTree.parse(path).iter("DataSet"):
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(path.parent / entry.get("file")))
        reader.Update()
        grids[int(entry.get("timestep"))] = reader.GetOutput()
    return grids


def read_rows(path):
    with open(path) as file:
        return list(csv.DictReader(file))


def test_the_model_keeps_its_ids_and_order(stored):
    assert stored["model/nodes/id"].tolist() == [node[0] for node in MODEL["nodes"]]
    assert stored["model/nodes/xyz"].tolist() == [node[1:] for node in MODEL["nodes"]]
    assert stored["model/members/id"].tolist() == [member[0] for member in MODEL["members"]]
    assert stored["model/members/nodes"].tolist() == [member[1:3] for member in MODEL["members"]]
    assert stored["model/sections/A"] == pytest.approx(np.pi * 0.004 * 0.056)
    assert stored["model/loads/0/forces/value"][:, 2].sum() == -6


def test_fields_agree_with_the_path_and_with_statics(run, stored):
    path = run.table("push")
    crown = stored["model/nodes/id"].tolist().index(0)
    assert stored["analyses/push/steps/number"].tolist() == path["step"]
    assert stored["analyses/push/steps/displacement"][:, crown, 2].tolist() == path["0.uz"]
    assert stored["analyses/push/steps/force"][:, -1, 1, 0].tolist() == path["m1.N.mid"]
    support = stored["analyses/push/steps/reaction"][:, :, 2].sum(axis=1)
    assert support == pytest.approx(6 * np.array(path["factor"]), rel=1e-4, abs=1e-3)
    yielded = stored["analyses/push/steps/state"] & 1
    assert not yielded[0].any() and yielded[-1].any()


def test_results_do_not_depend_on_the_ranks(hone, run):
    assert_same_results(hone.run(MODEL).out, run.out)


def test_the_summary_has_a_profile_and_is_in_the_results_too(run, stored):
    summary = json.loads((run.out / "summary.json").read_text(), parse_constant=pytest.fail)
    profile = summary.pop("profile")
    assert json.loads(stored["summary"]) == summary
    assert (summary["ranks"], summary["status"]) == (3, "completed")
    assert sum(rank["members"] for rank in profile["ranks"]) == len(MODEL["members"])
    assert sum(rank["nodes"] for rank in profile["ranks"]) == len(MODEL["nodes"])
    assert 0 < profile["seconds"]["output"] < profile["seconds"]["total"]


def test_force_tables_hold_the_peak_and_the_last_step(run, stored):
    factors = stored["analyses/push/steps/factor"]
    frames = [factors.argmax(), len(factors) - 1]
    rows = read_rows(run.out / "push.forces.csv")
    assert [(row["member"], row["at"]) for row in rows[2:4]] == [("16", "j"), ("15", "i")]
    forces = [[float(row[name]) for name in "N Vy Vz T My Mz".split()] for row in rows]
    assert forces == pytest.approx(stored["analyses/push/steps/force"][frames].reshape(-1, 6),
                                   rel=1e-9)
    reactions = read_rows(run.out / "static.reactions.csv")
    assert [int(row["node"]) for row in reactions] == [n[0] for n in MODEL["nodes"] if n[3] == 0]
    assert sum(float(row["fz"]) for row in reactions) == pytest.approx(6)


@pytest.mark.parametrize("name, group", [("push", "steps"), ("modes", "modes")])
def test_vtk_draws_members_through_their_stations(run, stored, name, group):
    grids = read_series(run.out / f"{name}.pvd")
    assert list(grids) == stored[f"analyses/{name}/{group}/number"].tolist()
    grid = grids[max(grids)]
    points = vtk_to_numpy(grid.GetPoints().GetData())
    moves = vtk_to_numpy(grid.GetPointData().GetVectors())
    for k, ends in enumerate(stored["model/members/node_rows"]):
        cell = grid.GetCell(k)
        along = [cell.GetPointId(p) for p in range(cell.GetNumberOfPoints())]
        assert len(along) == MODEL["members"][k][4]["divisions"] + 1
        assert points[along] == pytest.approx(np.linspace(*stored["model/nodes/xyz"][ends],
                                                          len(along)))
        assert moves[[along[0], along[-1]]] == pytest.approx(
            stored[f"analyses/{name}/{group}/displacement"][-1, ends, :3], abs=1e-6)
    if group == "steps":
        assert vtk_to_numpy(grid.GetCellData().GetArray("force_j")) == pytest.approx(
            stored["analyses/push/steps/force"][-1, :, 2], rel=1e-6)


def test_vtk_draws_a_member_between_the_ends_of_its_offsets(hone):
    arms = [[0, 0, 0], [0, 0, 0.5]]
    run = hone.run(beam(4, {1: CLAMP}, {"offset": arms}, loads={"p": [{"nodes": [2], "my": 4000}]},
                        analyses=[path("a", "load", 1, 4, watch=["2.ux", "2.uz", "2.ry"])]))
    grids = read_series(run.out / "a.pvd")
    grid = grids[max(grids)]
    end = vtk_to_numpy(grid.GetPoints().GetData())[-1]
    ux, uz, turn = run.analyses["a"]["watch"].values()
    assert end == pytest.approx([4, 0, 0.5]) and turn > 1
    assert end + vtk_to_numpy(grid.GetPointData().GetVectors())[-1] == pytest.approx(
        [4 + ux + 0.5 * np.sin(turn), 0, uz + 0.5 * np.cos(turn)], abs=1e-6)
    assert vtk_to_numpy(grid.GetCellData().GetArray("element")) == [0]


def test_store_chooses_fields_and_steps(hone):
    run = hone.run(shell({**PUSH, "store": {"fields": ["displacements"], "every": 5}}))
    steps = run.table("push")["step"]
    with h5py.File(run.out / "results.h5") as results:
        group = results["analyses/push/steps"]
        assert set(group) == {"number", "factor", "landmark", "displacement"}
        numbers = group["number"][:].tolist()
        assert max(run.table("push")["factor"]) in group["factor"][:]
    assert {*steps[::5], steps[-1]} <= set(numbers) < set(steps)
    grids = read_series(run.out / "push.pvd")
    assert list(grids) == numbers and grids[0].GetNumberOfPoints() == 2 * len(MODEL["members"])
    assert not (run.out / "push.forces.csv").exists()


def test_names_stay_text(hone):
    name, title = "=a&b <c> \"ü\"", "</script>\n\"屋根\""
    run = hone.run({**shell({**LINEAR, "name": name}), "title": title})
    assert list(run.analyses) == [name]
    assert read_series(run.out / f"{name}.pvd")[0].GetNumberOfCells() == len(MODEL["members"])
    with h5py.File(run.out / "results.h5") as results:
        assert results.attrs["title"] == title and list(results["analyses"]) == [name]


def test_a_large_model_is_thinned_and_written_in_blocks(hone):
    model = hone.folder / "large.yaml"
    model.write_text(hone.call("generate", "grid", "--bays", "33x33", "--ends", "pinned", "--steps",
                               "3", "--elastic").stdout)
    alone = hone.run(model)
    shared = hone.run(model, "--walltime", "0s", ranks=2, expect=4)
    hone.run(model, "--resume", ranks=3, out=shared.out)
    assert_same_results(shared.out, alone.out)
    (name, entry), = alone.analyses.items()
    assert entry["stored_every"] == 2 and "one step in 2" in alone.stdout
    assert datasets(alone.out)[f"analyses/{name}/steps/number"].tolist() == [0, 2, 3]
    members = [row["member"] for row in read_rows(shared.out / f"{name}.forces.csv")]
    assert members[::3] == [str(id) for id in datasets(alone.out)["model/members/id"]]


def test_the_manuals_h5py_example_runs(run, stored):
    manual = (running.ROOT / "docs" / "results.md").read_text()
    example = re.search(r"```python\n(.*?)```", manual, re.S)
    printed = subprocess.check_output([sys.executable, "-c", example[1]], cwd=run.out.parent)
    peak = stored["analyses/push/steps/factor"].argmax()
    assert float(printed.split()[-1]) == stored["analyses/push/steps/force"][peak, :, 1, 0].min()


@pytest.mark.slow
def test_large_unfinished_results_are_readable_without_a_copy(hone):
    model = hone.generate("grid", "--bays", "20x20", "--steps", "90", "--elastic")
    model["analyses"][0]["name"] = "a"
    path = hone.folder / "large.yaml"
    path.write_text(json.dumps(model))
    out = hone.folder / "large.out"
    with Background(path, ranks=2) as run:
        assert run.wait_until(lambda: (out / "a.csv").exists()
                              and len(csv_numbers(out / "a.csv")) > 82)
        run.process.send_signal(signal.SIGUSR1)
        assert run.finish()[0] == 4
    assert (out / "results.h5").stat().st_size < 1e6
    early = datasets(out)["analyses/a/steps/force"]
    hone.run(path, "--resume", out=out)
    assert early[-1].any() and (datasets(out)["analyses/a/steps/force"][:len(early)] == early).all()
    assert not (out / "results.parts").exists()
