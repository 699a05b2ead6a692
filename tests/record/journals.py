"""Records written entry by entry, so that the rules on them can be tested without a bench."""

import struct
import zlib

from pytest_radiocert.limits import Limit
from pytest_radiocert.record.journal import Journal
from pytest_radiocert.record.manifest import seal
from pytest_radiocert.record.measurement import Measurement, decide
from pytest_radiocert.report.publish import rebuild

LIMIT = Limit(key="level", unit="dBm", upper=-30, clause="clause", status="law")
ANALYZER = {"name": "analyzer", "maker": "M", "model": "SA", "serial": "7", "firmware": "", "simulated": False}
ANALYZER |= {"needs_calibration": True, "calibrated_until": None, "calibration_waived": False}
ANALYZER |= {"reference_accuracy_ppm": None}


def reading(value, doubt=None, limit=LIMIT, **fields):
    verdict, reason = decide(value, limit, doubt)
    made = {"quantity": "level", "value": value, "unit": limit.unit, "verdict": verdict, "reason": reason}
    return Measurement(**made, limit=limit, conditions={}, **fields).as_row()


def session(retest=None, sample=None, lab=None, analyzer=None, **cases):
    """Each case is a level or a list of readings. A list that ends in None is that of a case which broke."""
    start = {"version": "0", "simulated": False, "bench": "b", "paths": {}, "inputs": [], "items": {}, "required": {}}
    lab = {"name": "Lab", "address": "", "operator": "", **(lab or {})}
    entries = [("session", {**start, "lab": lab, "retest": retest, "sample": sample})]
    entries.append(("instrument", {**ANALYZER, **(analyzer or {})}))
    for case, given in cases.items():
        given = given if isinstance(given, list) else [reading(given)]
        rows = [row for row in given if row]
        verdicts = {row["verdict"] for row in rows}
        status = "broken" if None in given else next(v for v in ("fail", "inconclusive", "pass") if v in verdicts)
        conditions = {"bench": "b", "sample": sample} if sample else {}
        entries.append(("case", {"case": case, "test": case, "conditions": conditions}))
        entries += [("measurement", {"case": case, **row}) for row in rows]
        entries.append(("outcome", {"case": case, "status": status, "message": "", "recorded": len(rows)}))
    return [*entries, ("end", {"stopped": "", "unsafe": []})]


def entries_of(*sessions, cases="a", serial="0001", **header):
    run = {"format": 1, "id": "id", "suite": "s", "simulated": False, "title": "t", "english": "e", "method": "m"}
    run |= {"purpose": "conformity", "declaration": {}, "deviations": [], "notes": [], "not_applicable": []}
    run["device"] = {"model": "M-1", "serial": serial, "firmware": "1", "manufacturer": "", "customer": "Acme"}
    run |= {"items": {"i": {"key": "i", "title": "項目", "english": "Item", "clause": ""}}, "quantities": {}}
    run |= {"condition_names": {}, "required": dict.fromkeys(cases, "i"), "sealed_whole": True}
    return [("run", run | header), *(entry for one in sessions for entry in one)]


def events_of(*sessions, **header):
    time = "2026-04-01T09:00:00+09:00"
    return [{"kind": kind, "time": time, **details} for kind, details in entries_of(*sessions, **header)]


def written(folder, *sessions, **header):
    """A sealed record."""
    (folder / "inputs").mkdir(parents=True)
    journal = Journal(folder, durable=False)
    for kind, details in entries_of(*sessions, **header):
        journal.write(kind, **details)
    journal.close()
    seal(folder, {})
    rebuild(folder, "none")
    return folder


def png(width=40, height=30, shade=90):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    head, rows = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0), (b"\0" + bytes([shade]) * width) * height
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", head) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
