import pytest

from pytest_radiocert.api.recording import tr

from . import limits


@pytest.mark.item("有線テレビジョン放送施設等からの影響", "Influence of the cable-TV system", clause="一 10, 付録6")
def test_cable_tv_evidence(dut, record):
    """Nothing is measured here: the applicant's documents go into the record, and their figures are judged."""
    cable = dut.cable_tv
    if cable.link == "broadcast-only":
        record.judge("splitter_directivity", cable.splitter_directivity, limits.SPLITTER_DIRECTIVITY, origin="declared")
    else:
        for key, clause in (("upstream_evidence", "試験方法 付録6 ②"), ("tap_evidence", "試験方法 付録6 ③")):
            document = getattr(cable, key)
            doubt = None if document else tr("no document is named; declare it as cable_tv.{key}", key=key)
            record.confirm(key, bool(document), clause, note=document, doubt=doubt, origin="declared")
    if cable.receiver_only_reason:
        record.judge("back_isolation", cable.back_isolation, limits.BACK_ISOLATION, origin="declared")
    elif cable.back_isolation is not None:
        record.show("back_isolation", cable.back_isolation, "dB", limits.BACK_ISOLATION, origin="declared")
    assert record.passed
