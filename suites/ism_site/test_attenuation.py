import numpy as np
import pytest

from . import limits
from .plan.method_tables import NSA_DB, NSA_HZ
from .steps.series import judge_worst
from .theory.site_theory import free_space_nsa_db, nsil_db


@pytest.mark.item("サイト挿入損", "Site insertion loss, up to 30 MHz", clause="第四 一2", key="insertion_loss")
def test_insertion_loss(survey, placement, link, record):
    if survey.theory:
        theory_db = survey.theory.at(placement.pose, link.hz)
    else:
        theory_db = nsil_db(link.hz, survey.distance_m, placement.polarization)
    found, waived = deviation(survey, placement, link, theory_db), survey.distance_m == 10
    judge_worst(record, "insertion_loss_deviation", found, limits.INSERTION_LOSS, waived=waived)
    if waived:
        # At 10 m it must be measured, but need not be within ±4 dB.
        complete, clause = bool(np.isfinite(found.values).all()), limits.INSERTION_LOSS.clause
        record.confirm("insertion_loss_measured", complete, clause, doubt=found.doubt, origin=found.origin)
    assert record.passed


@pytest.mark.item("サイトアッテネーション", "Site attenuation over a ground plane", clause="第四 二2")
def test_site_attenuation(survey, placement, link, record):
    table_db = NSA_DB[survey.distance_m, placement.polarization, placement.height_m]
    theory_db = np.interp(np.log(link.hz), np.log(NSA_HZ), table_db)
    judge_worst(record, "attenuation_deviation", deviation(survey, placement, link, theory_db), limits.ATTENUATION)
    assert record.passed


@pytest.mark.item(
    "電波全無響室のサイトアッテネーション", "Site attenuation in free space", clause="第四 三1", key="free_space"
)
def test_free_space_attenuation(survey, placement, link, record):
    theory_db = free_space_nsa_db(link.hz, survey.distance_m)
    judge_worst(record, "free_space_deviation", deviation(survey, placement, link, theory_db), limits.FREE_SPACE)
    assert record.passed


@pytest.mark.item("基準試験場", "Reference site", clause="第一 十二", key="reference_site")
def test_reference_site(survey, evidence, record):
    limit = limits.REFERENCE_SITE[survey.distance_m == 3]
    evidence.entered("reference_site", survey.pair.reference_site_deviation, limit, "reference_site_deviation")
    assert record.passed


def deviation(survey, placement, link, theory_db):
    loss = link.loss(placement)  # V_DIRECT + a_ATT - V_SITE
    if survey.reference:
        return loss.having(loss.values - survey.reference.at(placement.pose, loss.hz))  # (2) オ
    return loss.having(loss.values - survey.factors_db(loss.hz) - theory_db)  # (1) オ
