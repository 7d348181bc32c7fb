"""The answer does not hang on how a frame is drawn: its nodes, its plumb and its stiff links."""
import math

import h5py
import numpy as np
import pytest
from pytest import approx

from frames import A, CLAMP, E, G, GENERAL, I_BEAM, IY, IZ, MOVES, STEEL, beam, frame, linear, path

I_J = (2 * 0.15 * 0.011**3 + 0.278 * 0.007**3) / 3
I_CW = 0.011 * 0.15**3 * 0.289**2 / 24


def twisted_cantilever(members, **keys):
    """2 m long in four members, with its root held against warping."""
    members[0] = (1, 2, {"warping": ["fixed", "continuous"]})
    return frame([(0.5 * k, 0, 0) for k in range(5)], members, {1: CLAMP},
                 {**I_BEAM, "J": I_J, "Cw": I_CW}, loads={"p": [{"nodes": [5], "mx": 0.01}]},
                 **keys)


def vlasov_twist(length):
    decay = math.sqrt(G * I_J / (E * I_CW))
    return 0.01 / (G * I_J) * (length - math.tanh(decay * length) / decay)


def test_warping_passes_through_nodes_whichever_way_the_members_run(hone, ranks):
    analyses = [linear("a", ["5.rx"]), path("b", "load", 1, 2, watch=["5.rx"])]
    model = twisted_cantilever([(1, 2), (3, 2), (3, 4), (5, 4)], analyses=analyses)
    results = hone.run(model, ranks=ranks).analyses
    assert [results[name]["watch"]["5.rx"] for name in "ab"] == approx([vlasov_twist(2)] * 2,
                                                                       rel=1e-3)


def test_warping_stops_at_an_end_that_is_free(hone):
    model = twisted_cantilever([(1, 2), (2, 3), (3, 4, {"warping": "free"}), (4, 5)],
                               analyses=[linear("a", ["5.rx"])])
    assert hone.run(model).analyses["a"]["watch"]["5.rx"] == approx(
        vlasov_twist(1) + 0.01 / (G * I_J), rel=1e-3)


def test_shared_warping_goes_through_a_checkpoint_to_other_ranks(hone):
    model = twisted_cantilever([(1, 2), (2, 3), (3, 4), (4, 5)], material=STEEL,
                               analyses=[path("a", "displacement", [0.4, 0.2], 8, at="5.rx")])
    out = hone.folder / "paused.out"
    for ranks in (2, 1, 1, 1, 3):
        hone.run(model, "--resume", "--walltime", "0s", out=out, expect=4, ranks=ranks)
    resumed, unbroken = hone.run(model, "--resume", out=out, ranks=2), hone.run(model)
    assert resumed.table("a")["factor"] == approx(unbroken.table("a")["factor"], rel=1e-5)


@pytest.mark.parametrize("length, warns", [(1, True), (4, False)])
def test_leaving_out_shear_deformation_warns_where_it_matters(hone, length, warns):
    def tip(**keys):
        model = beam(length, {1: CLAMP}, section={"shape": "rect", "h": 0.4, "b": 0.1, **keys},
                     loads={"p": [{"nodes": [2], "fz": 1.0}]}, analyses=[linear("a", ["2.uz"])])
        return hone.run(model).analyses["a"]

    without, sheared = tip(), tip(shear=True)
    added = sheared["watch"]["2.uz"] - without["watch"]["2.uz"]
    assert added == approx(length / (5 / 6 * G * 0.04), rel=0.02)
    assert ("`shear: true`" in " ".join(without["warnings"])) == warns
    assert sheared["warnings"] == []


def test_stored_shapes_are_at_even_stations_whatever_the_elements(hone):
    model = beam(4, {1: CLAMP}, section={"shape": "rect", "h": 0.2, "b": 0.1}, material=STEEL,
                 loads={"p": [{"members": "all", "fz": 1.0, "at": 0.3}]},
                 analyses=[linear("a", [])])
    with h5py.File(hone.run(model).out / "results.h5") as file:
        shape = file["analyses/a/steps/shape"][-1]
    x = np.linspace(0, 4, 9)
    near, far = np.minimum(x, 1.2), np.maximum(x, 1.2)
    assert shape.reshape(9, -1)[:, 2] == approx(
        near**2 * (3 * far - near) / (6 * E * 0.1 * 0.2**3 / 12), rel=1e-5, abs=1e-12)


@pytest.mark.parametrize("lean, options, remarks", [
    (0, {}, True), (0.08, {}, True), (0.1, {}, False), (0, {"up": [1, 0, 0]}, False)])
def test_a_column_with_no_up_brings_a_remark(hone, lean, options, remarks):
    model = frame([(0, 0, 0), (0, lean, 1)], [(1, 2, options)], {1: CLAMP}, I_BEAM,
                  loads={"p": [{"nodes": [2], "fz": -1.0}]}, analyses=[linear("a", [])])
    run = hone.run(model)
    assert ("member 1 is within 5 degrees of vertical" in run.stdout + run.stderr) == remarks


def column_with_link(length, ratio):
    """A cantilever of 4 m, with a link on top that is `ratio` times as stiff."""
    model = frame([(0, 0, 0), (0, 0, 4), (0, 0, 4 + length)], [(1, 2), (2, 3)], {1: CLAMP},
                  {**GENERAL, "Iz": 2 * IY}, member_defaults={"up": [1, 0, 0]},
                  loads={"p": [{"nodes": [3], "fz": -1.0}], "side": [{"nodes": [3], "fx": 10.0}]})
    model["sections"]["link"] = {"shape": "general", "material": "m", "A": ratio * A,
                                 **dict.fromkeys(["Iy", "Iz", "J"], ratio * IY)}
    model["members"][1][3] = "link"
    return model


@pytest.mark.parametrize("length, ratio", [(1e-5, 1), (1e-2, 1e5), (0.3, 1e8), (0.3, 1e15)])
def test_a_short_or_stiff_link_gives_right_forces_and_buckling(hone, length, ratio):
    """The column buckles where k a tan(k L) = 1."""
    k = math.pi / 8
    for _ in range(50):
        k = math.atan(1 / (k * length)) / 4
    analyses = [linear("static", ["m2.Vz.mid"], load="side"),
                *({"name": kind, "type": kind, "load": "p"} for kind in ("buckling", "collapse"))]
    results = hone.run({**column_with_link(length, ratio), "analyses": analyses}).analyses
    assert abs(results["static"]["watch"]["m2.Vz.mid"]) == approx(10, rel=1e-3)
    assert results["buckling"]["factors"][0] == approx(k * k * E * IY, rel=1e-3)
    assert results["collapse"]["factor"] == approx(k * k * E * IY, rel=5e-3)


def test_round_off_is_named_where_it_wins(hone):
    """A link that can yield keeps its whole stiffness."""
    model = column_with_link(0.3, 1)
    model["materials"]["hard"] = {**STEEL, "E": 1e14 * E, "G": 1e14 * G}
    model["sections"]["link"] = {"shape": "round", "d": 0.2, "material": "hard"}
    run = hone.run({**model, "analyses": [{"name": "a", "type": "collapse", "load": "p"}]},
                   expect=3)
    assert "round-off" in run.stderr and "member 2" in run.stderr


def hinged_beam(load, analyses):
    """Two cantilevers, each with a hinge where they meet."""
    return frame([(0, 0, 0), (2, 0, 0), (4, 0, 0)],
                 [(1, 2, {"ends": ["rigid", "hinge"]}), (2, 3, {"ends": ["hinge", "rigid"]})],
                 {1: CLAMP, 3: CLAMP}, joints={"hinge": {"ry": 0}},
                 loads={"p": [{"nodes": [2], **load}]}, analyses=analyses)


def test_a_rotation_that_nothing_holds_is_a_mechanism_only_if_it_is_loaded(hone, ranks):
    analyses = [linear("a", ["2.uz"]), path("b", "load", 1, 2, watch=["2.uz"]),
                {"name": "c", "type": "energy", "load": "p", "watch": ["2.uz"]}]
    results = hone.run(hinged_beam({"fz": 1.0}, analyses), ranks=ranks).analyses
    assert [results[name]["watch"]["2.uz"] for name in "abc"] == approx(
        [2**3 / (6 * E * IY)] * 3, rel=1e-4)
    loaded = hone.run(hinged_beam({"my": 1.0}, analyses[:1]), expect=3, ranks=ranks)
    assert "mechanism: node 2" in loaded.stderr


@pytest.mark.parametrize("fixed, warns", [(["uy"], True), (["uy", "rx", "rz"], False)])
def test_a_moment_is_conservative_if_its_node_turns_about_one_axis(hone, fixed, warns):
    model = beam(4, {1: MOVES + ["rx"], 2: ["uz", *fixed]},
                 loads={"p": [{"nodes": [2], "fx": -1.0, "my": 1e-3}]},
                 analyses=[path("a", "load", 2.5 * math.pi**2 * E * IZ / 4**2, 10)])
    result = hone.run(model).analyses["a"]
    assert result["critical_points"]
    assert ("conservative" in " ".join(result["warnings"])) == warns
