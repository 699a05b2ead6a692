import numpy as np
import pytest

from pytest_radiocert.api.recording import Curve, Figure, tr

from . import limits
from .theory.site_theory import ellipse_ratio


@pytest.mark.item("試験場の基本的条件", "Ground plane and clear area", clause="第四 一1, 二1")
def test_layout(dut, distance_m, evidence, record):
    objects = dut.site.layout.objects
    evidence.statement("flat_metal_ground", "第四 一1(1), 二1(1)")
    evidence.statement("clear_overhead", "第四 一1(2), 二1(2)")
    figure = plan_view(distance_m, objects) if objects else None
    for one in objects or ():
        ratio = ellipse_ratio(distance_m, one.along, one.across)
        details = {"conditions": {"object": one.name}, "figure": figure, "origin": "declared"}
        record.judge("clear_ellipse", ratio, limits.CLEAR_ELLIPSE, **details)
    if not objects:
        evidence.confirm("no_objects", None if objects is None else True, "第四 一1(2), 二1(2)", "objects")
    if distance_m == 10:
        evidence.figure("ground_margin", limits.GROUND_MARGIN)
        evidence.figure("largest_gap", limits.GROUND_GAP)
    assert record.passed


def plan_view(distance_m, objects):
    turn = np.linspace(0, 2 * np.pi, 121)
    curves = (
        Curve(tr("Clear ellipse"), distance_m * (0.5 + np.cos(turn)), distance_m * 3**0.5 / 2 * np.sin(turn), "limit"),
        Curve(tr("Device and antenna"), np.array([0, distance_m]), np.zeros(2), "points"),
        Curve(tr("Objects"), *np.array([(one.along, one.across) for one in objects]).T, "points"),
    )
    return Figure(curves=curves, x_label=tr("Along (m)"), y_label=tr("Across (m)"))
