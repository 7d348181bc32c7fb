"""A member that is cut into pieces is still the same member."""
import copy
import random

import numpy as np
import pytest

from frames import CLAMP, ELASTIC, GENERAL, I_BEAM, MOVES, PIPE, STEEL, frame

SECTIONS = [
    I_BEAM, {**I_BEAM, "r": 0.015, "shear": True}, PIPE, GENERAL,
    {"shape": "i", "h": 0.3, "b_top": 0.2, "b_bottom": 0.1, "tw": 0.008, "tf": 0.012},
    {"shape": "channel", "h": 0.2, "b": 0.08, "tw": 0.006, "tf": 0.011},
    {"shape": "tee", "h": 0.15, "b": 0.15, "tw": 0.008, "tf": 0.012},
    {"shape": "angle", "h": 0.15, "b": 0.1, "t": 0.01},
    {"shape": "box", "h": 0.25, "b": 0.1, "tw": 0.006, "tf": 0.008, "shear": True},
    {"shape": "rect", "h": 0.25, "b": 0.03}]
TOLERANCE = 0.005


def random_model(draw):
    """A beam on forks, a cantilever or a skew portal, under loads at nodes and along members."""
    span, kind = draw.uniform(3, 7), draw.choice(["forks", "cantilever", "portal"])
    if kind == "portal":
        tops = [(draw.uniform(-1, 1) + x, draw.uniform(-1, 1), draw.uniform(2.5, 4))
                for x in (0, span)]
        nodes, members = [(0, 0, 0), tops[0], tops[1], (span, 0, 0)], [(1, 2), (2, 3), (3, 4)]
        supports = {1: CLAMP, 4: draw.choice([CLAMP, MOVES])}
    else:
        nodes, members = [(0, 0, 0), (span, 0, 0)], [(1, 2)]
        forks = {1: MOVES + ["rx"], 2: ["uy", "uz", "rx"]}
        supports = {1: CLAMP} if kind == "cantilever" else forks
    loads = [{"nodes": [2], "fx": -draw.choice([0, 5]) * draw.random(), "fz": -draw.random()},
             {"members": "all", "qz": -draw.uniform(0.2, 1), "qy": draw.choice([0, 0.1]),
              "height": draw.choice([0, 0.1, -0.1])}]
    watch = [f"2.{freedom}" for freedom in CLAMP] + ["1.fx", "1.fy", "1.fz"]
    section = draw.choice(SECTIONS)
    return frame(nodes, [(*member, {"up": [0.3, 0, 1]}) for member in members], supports, section,
                 draw.choice([ELASTIC, ELASTIC if section is GENERAL else STEEL]),
                 loads={"p": loads},
                 analyses=[{"name": "static", "type": "linear", "load": "p", "watch": watch},
                           {"name": "modes", "type": "buckling", "load": "p", "modes": 1}])


def cut(model, draw):
    """One member in two to four pieces, some of them very short."""
    model = copy.deepcopy(model)
    member = draw.choice(model["members"])
    model["members"].remove(member)
    start, end = (np.array(model["nodes"][node - 1][1:]) for node in member[1:3])
    shares = sorted(draw.uniform(0.05, 0.95) for _ in range(draw.randint(1, 2)))
    shares += [shares[-1] + 1e-5] * (draw.random() < 0.3)
    chain = [member[1], *range(101, 101 + len(shares)), member[2]]
    model["nodes"] += [[101 + k, *map(float, start + share * (end - start))]
                       for k, share in enumerate(shares)]
    model["members"] += [[101 + k, i, j, *member[3:]]
                         for k, (i, j) in enumerate(zip(chain, chain[1:]))]
    return model


def gaps(hone, seed, ranks=1):
    """In the translations, the rotations, the reactions and the buckling factor."""
    draw = random.Random(seed)
    model = random_model(draw)
    whole, pieces = hone.run(model), hone.run(cut(model, draw), ranks=ranks)
    values = [np.reshape(list(run.analyses["static"]["watch"].values()), (3, 3))
              for run in (whole, pieces)]
    factors = [run.analyses["modes"]["factors"][0] for run in (whole, pieces)]
    sizes = np.maximum(np.abs(values[0]).max(axis=1), 1e-9)
    return [*np.abs(values[1] - values[0]).max(axis=1) / sizes, abs(factors[1] / factors[0] - 1)]


@pytest.mark.parametrize("seed", range(24))
def test_cutting_a_member_changes_no_linear_or_buckling_result(hone, seed):
    assert max(gaps(hone, seed)) < TOLERANCE


def test_pieces_on_different_ranks_are_still_one_member(hone, ranks):
    assert max(gaps(hone, 100 + ranks, ranks)) < TOLERANCE
