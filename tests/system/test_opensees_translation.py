"""The benchmark gives OpenSees the structure that hone has. OpenSees itself is not needed."""
import math

import numpy as np
import pytest

from opensees import models, translate


def area_and_inertias(fibres):
    y, z, area = np.array(fibres).T
    return area.sum(), area @ z**2, area @ y**2


def test_a_pipes_fibres_have_its_area_and_inertia():
    inertia = math.pi / 64 * (0.1**4 - 0.09**4)
    fibres, torsion = translate.pipe_fibres(d=0.1, t=0.005)
    assert (*area_and_inertias(fibres), torsion) == pytest.approx(
        (math.pi / 4 * (0.1**2 - 0.09**2), inertia, inertia, 2 * inertia), rel=1e-12)


def test_a_boxs_fibres_miss_only_the_plates_own_inertia():
    fibres, _ = translate.box_fibres(h=0.4, b=0.2, tw=0.008, tf=0.012)
    h, b = 0.376, 0.184
    assert area_and_inertias(fibres) == pytest.approx(
        (0.4 * 0.2 - h * b, (0.2 * 0.4**3 - b * h**3 - 2 * 0.2 * 0.012**3) / 12,
         (0.4 * 0.2**3 - h * b**3 - 2 * h * 0.008**3) / 12), rel=1e-12)


def test_a_column_is_bowed_along_its_own_y():
    model = {**models.frame((1, 1), 1), "member_defaults": {"divisions": 2, "bow": [0.01, 0]}}
    commands = translate.translate(model)["structure"]
    middle = next(command for command in commands if command[:2] == ["node", 9])
    assert middle[2:] == pytest.approx([0, -0.036, 1.8])
    assert sum(command[0] == "element" for command in commands) == 2 * len(model["members"])


@pytest.mark.parametrize("change", [{"plane": "xz"}, {"member_defaults": {"ends": "pinned"}},
                                    {"loads": {"snow": [{"members": "all", "qz": -1}]}}])
def test_what_cannot_be_translated_is_refused(change):
    with pytest.raises(ValueError, match="cannot translate"):
        translate.translate({**models.shell(4), **change})
