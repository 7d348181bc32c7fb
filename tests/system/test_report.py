"""report.html, as a browser shows it."""
import json
import re

import h5py
import numpy
import pytest
import yaml

from browsing import ask
from reference_cases import CASES

MARKUP = "</script><!--<script><img src=x onerror=\"document.title='run'\">&amp; 屋根"

PAGE = """return {
  title: document.title, heading: texts("h1")[0], images: all("img").length,
  headlines: texts(".headline strong"), statuses: texts(".status"), notices: texts(".notice"),
  facts: texts("dd"), captions: texts("figcaption"), axes: texts(".axis"), keys: texts(".key span"),
  ink: all("canvas").map(inked), tables: all("table").map(cells),
  lines: MESH?.lineCount, factors: tableRows(DATA.analyses[0] ?? {}).map((row) => row.factor) };
"""


def case(name, *analyses):
    model = yaml.safe_load((CASES / f"{name}.yaml").read_text())
    return {**model, "analyses": list(analyses) or model["analyses"]}


def shown(text):
    """The number that a text of the page starts with."""
    return float(text.split()[0].replace("−", "-").replace(",", ""))


def has(texts, pattern):
    return any(re.search(pattern, text) for text in texts)


def member_tables(page):
    return [table[1:] for table in page["tables"] if table[0][:2] == ["Member", "Nodes"]]


def test_a_collapse_opens_with_its_verdict_and_names_the_worst_members(hone):
    run = hone.run(case("core-grid-rigid"))
    result, page = run.analyses["a"], ask(run.out, PAGE)
    assert shown(page["headlines"][0]) == pytest.approx(result["peak_factor"], rel=1e-3)
    assert has(page["facts"], f"member {result['first_yield']['member']} at factor")
    assert page["axes"] == ["15.uz (m)", "Load factor"]
    assert {"First yield", "Member buckles", "Peak", "Yielded"} <= set(page["keys"])
    assert page["factors"] == run.table("a")["factor"]
    assert page["ink"][0] > 5000

    with h5py.File(run.out / "results.h5") as results:
        steps = results["analyses/a/steps"]
        strain = steps["utilisation"][steps["factor"][:].argmax()]
        by_id = dict(zip(results["model/members/id"][:], strain))
    rows = member_tables(page)[0]
    assert [by_id[int(row[0])] for row in rows] == sorted(strain, reverse=True)[:10]
    assert shown(rows[0][5]) == pytest.approx(strain.max(), rel=1e-3)


def test_each_control_changes_the_picture(hone):
    run = hone.run(case("core-grid-pinned-driven"))
    pictures, cursors, readout = ask(run.out, """
      const [canvas] = all("canvas"), [slider] = all("input"), [cursor] = all(".cursor");
      const point = (type, x, y) => {
        const { left, top } = canvas.getBoundingClientRect();
        canvas.dispatchEvent(new PointerEvent(type, { clientX: left + x, clientY: top + y }));
      };
      const set = (control, values, type) => {
        Object.assign(control, values).dispatchEvent(new Event(type));
      };
      const pictures = new Set(), cursors = new Set();
      for (const act of [
        () => {},
        () => set(slider, { value: 9 }, "input"),
        () => set(all(".controls select")[1], { selectedIndex: 1 }, "change"),
        () => set(all(".controls select")[2], { selectedIndex: 0 }, "change"),
        () => ["down", "move", "up"].forEach((type, k) => point(`pointer${type}`, 40 * k, 20 * k)),
        () => canvas.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" })),
        () => all("button")[1].click(),
        () => all(".clickable tr")[0].click(),
      ]) {
        act();
        pictures.add(canvas.toDataURL());
        cursors.add(cursor.getAttribute("transform"));
      }
      for (let k = 0; k < 40 && !texts("output")[0]; k++)
        point("pointermove", canvas.clientWidth / 2 + k, canvas.clientHeight / 2 + k);
      return [pictures.size, cursors.size, texts("output")[0]];""")
    assert (pictures, cursors) == (8, 3)
    assert re.match(r"Member \d+ · N \S+ kN", readout)


def test_the_picture_holds_the_stored_fields_without_the_bow(hone, ranks):
    model = case("core-grid-pinned")
    load = model["analyses"][0]["load"]
    model["analyses"] = [{"name": "a", "type": "linear", "load": load}]
    model["nodes"] = [[node, x + 4e5, y + 6e6, z] for node, x, y, z in model["nodes"]]
    run = hone.run(model, ranks=ranks)
    position, move, axial = map(numpy.array, ask(run.out, """
      const { move, axial } = DATA.analyses[0].steps.frames[0];
      return [MESH.position, unpack(move), unpack(axial)].map((values) => [...values]);"""))
    with h5py.File(run.out / "results.h5") as results:
        xyz = results["model/nodes/xyz"][:]
        moved = results["analyses/a/steps/displacement"][0, :, :3]
        force = results["analyses/a/steps/force"][0, :, 0, 0]
    middle = (xyz.min(axis=0) + xyz.max(axis=0)) / 2
    assert position[:xyz.size] == pytest.approx((xyz - middle).ravel(), abs=1e-3)
    assert move[:xyz.size] == pytest.approx(moved.ravel(), abs=1e-4 * abs(moved).max())
    assert abs(move).max() < 1.5 * abs(moved).max()
    assert axial == pytest.approx(force, abs=1e-3 * abs(force).max())


def test_every_other_type_has_its_headline_and_figures(hone):
    model = hone.generate("shell", "--bays", "4x4")
    load = next(iter(model["loads"]))
    model["analyses"] = [
        {"name": "9", "type": "buckling", "load": load, "modes": 3},
        {"name": "2", "type": "critical", "loads": [load, {load: 2}]},
        {"name": "shape", "type": "optimize", "load": load, "objective": "buckling",
         "surface": {"controls": [4, 4], "degree": 2}, "z": [0, 12]},
        {"name": "forces", "type": "energy", "load": load},
        {"name": "__proto__", "type": "linear", "load": load}]
    run = hone.run(model)
    results, page = run.analyses, ask(run.out, PAGE)
    with h5py.File(run.out / "results.h5") as stored:
        moved = stored["analyses/forces/steps/displacement"][0, :, :3]
    furthest = numpy.linalg.norm(moved, axis=1).max()
    assert list(map(shown, page["headlines"])) == pytest.approx(
        [results["9"]["factors"][0], results["2"]["points"][1]["factor"],
         results["shape"]["final"], furthest, furthest], rel=1e-3)
    for caption in ("buckling modes", "stability boundary", "history", "before and after"):
        assert has(page["captions"], caption)
    assert len(page["ink"]) == 3 + (1 + 2) + (1 + 2) + 1 + 1 and min(page["ink"]) > 1000


def test_a_failed_run_says_why_and_names_stay_text(hone):
    model = case("core-strut")
    model["sections"] = {MARKUP: model["sections"]["s"]}
    model["members"][0][3] = model["title"] = MARKUP
    model["loads"] = {MARKUP: model["loads"]["p"]}
    model["analyses"] = [{"name": "a", "type": "nonlinear", "load": MARKUP, "control": "load",
                          "to": 600, "steps": 6, "watch": ["2.ux"]}]
    run = hone.run(model, expect=3)
    page = ask(run.out, PAGE)
    assert page["statuses"] == ["failed"]
    assert run.analyses["a"]["message"].replace("`", "") in page["notices"]
    assert page["factors"] == run.table("a")["factor"]
    assert page["title"] == page["heading"] == member_tables(page)[0][0][2] == MARKUP
    assert page["images"] == 0 and "<img" not in (run.out / "report.html").read_text()


def test_a_mechanism_is_named_beside_the_unloaded_structure(hone):
    page = ask(hone.run(case("refuse-mechanism"), expect=3).out, PAGE)
    assert has(page["notices"], r"mechanism.*node \d")
    assert page["headlines"] == [] and page["ink"][0] > 500


def test_a_large_model_is_thinned_and_keeps_its_extremes(hone):
    model = yaml.load(hone.call("generate", "grid", "--bays", "51x51", "--ends", "pinned").stdout,
                      yaml.CSafeLoader)
    model["member_defaults"] = {"element": "bar"}
    model["analyses"] = [{"name": "a", "type": "linear", "load": next(iter(model["loads"]))}]
    run = hone.run(json.dumps(model))
    page, axial = ask(run.out, f"""return [(() => {{ {PAGE} }})(),
      range(unpack(DATA.analyses[0].steps.frames[0].axial).map(Math.abs))[1]];""")
    with h5py.File(run.out / "results.h5") as results:
        force = results["analyses/a/steps/force"][0, :, 0, 0]
    assert has(page["captions"], "Thinned: [0-9,]+ lines stand for 20,808 members")
    assert 2000 < page["lines"] <= 10000 and page["ink"][0] > 50000
    assert axial == pytest.approx(abs(force).max(), rel=1e-4)
    assert (run.out / "report.html").stat().st_size < 500_000


def test_a_killed_run_shows_its_long_path_with_the_peak_kept(hone):
    out = hone.run(case("core-lee")).out
    (out / "results.h5").write_bytes((out / "results.h5").read_bytes()[:3000])
    factors = numpy.sin(numpy.arange(100_000) / 3000)
    factors[54_321] = 7
    rows = "".join(f"{k},{factor},2,0,{-k}\n" for k, factor in enumerate(factors))
    (out / "a.csv").write_text(f"step,factor,iterations,negative_pivots,3.uz\n{rows}100000,99")
    assert hone.call("report", out).returncode == 0
    page = ask(out, PAGE)
    assert has(page["notices"], "results.h5") and has(page["captions"], "of 100,000 rows")
    assert len(page["factors"]) < 10_000 and max(page["factors"]) == 7
    assert page["factors"][-1] == factors[-1]


def test_report_command_repeats_the_page_and_survives_damage(hone):
    out = hone.run(case("core-cantilever")).out
    page = out / "report.html"
    first = page.read_text()
    assert not re.search(r"""(src|href)=["'][^#]|url\(|@import""", first)
    page.unlink()
    assert hone.call("report", out).returncode == 0 and page.read_text() == first

    with h5py.File(out / "results.h5", "r+") as results:
        results["model/members/node_rows"][0, 0] = 1 << 30
    assert hone.call("report", out).returncode == 0
    second = page.read_text()
    assert "model/members is damaged" in second

    (out / "summary.json").write_text('{"hone": 1, "analyses": {')
    refused = hone.call("report", out)
    assert refused.returncode == 2 and "summary.json" in refused.stderr
    assert page.read_text() == second


def test_an_envelope_names_its_loads_and_shows_slack_members_and_offsets(hone):
    model = case("parts-only-tension")
    name = next(iter(model["loads"]))
    model["combinations"] = {"back": {name: -2}}
    model["analyses"] = [{"name": "a", "type": "linear", "loads": [name, "back"]}]
    model["members"][0].append({"offset": [[0, 0, 0.1], [0, 0, 0]]})
    model["supports"].append({"nodes": [1], "fix": "all"})
    run = hone.run(model)
    page = ask(run.out, PAGE.replace("ink:", "points: MESH.position.length / 3, ink:"))
    runs = run.analyses["a"]["runs"]
    assert shown(page["headlines"][0]) == pytest.approx(runs[1]["deflection"], rel=1e-3)
    assert has(page["facts"], "in member .*, under back") and "Slack" in page["keys"]
    assert [row[1] for row in page["tables"][0][1:]] == [name, "back"]
    assert {row[-1] for row in member_tables(page)[0]} == {name, "back"}
    assert page["points"] == len(model["nodes"]) + 1
