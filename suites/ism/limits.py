"""The limit lines that a declaration picks. Each leaves the ISM bands out."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, cast

import numpy as np

from pytest_radiocert.bench.receiver import DBUA, DBUA_M, DBUV, DBUV_M
from pytest_radiocert.limits import LimitLine, Segment, Status

from . import tables
from .declaration import Ism
from .sections import TYPES
from .tables import ISM_BANDS, Edges, Table, shifted

Detector = Literal["peak", "quasi-peak", "average", "log-average"]
_STAND_IN = "stand-in, not Japanese law"


def line(
    key: str, unit: str, table: Table, clause: str, detector: Detector = "quasi-peak", status: Status = "law"
) -> LimitLine:
    segments = [
        Segment(round(row[1] * 1e6), round(row[2] * 1e6), row[3], row[4] if len(row) == 5 else None, row[0], log=True)
        for row in table
    ]
    kept = without(segments, ISM_BANDS)
    return LimitLine(key=key, unit=unit, clause=clause, status=status, segments=kept, detector=detector)


def without(segments: Iterable[Segment], bands: Iterable[tuple[float, float]]) -> tuple[Segment, ...]:
    """What is left when these bands, their edges included, are cut out."""
    left = tuple(segments)
    for low_hz, high_hz in bands:
        left = tuple(part for segment in left for part in _beside(segment, low_hz, high_hz))
    return left


def _beside(segment: Segment, low_hz: float, high_hz: float) -> Iterable[Segment]:
    if high_hz < segment.start_hz or low_hz > segment.stop_hz:
        yield segment
        return
    at_low, at_high = segment.levels(np.array([low_hz, high_hz])).tolist()
    sloped = segment.stop_level is not None
    if segment.start_hz < low_hz:
        edges = cast("Edges", segment.edges[0] + ")")
        yield replace(segment, stop_hz=low_hz, stop_level=at_low if sloped else None, edges=edges)
    if high_hz < segment.stop_hz:
        yield replace(segment, start_hz=high_hz, level=at_high, edges=cast("Edges", "(" + segment.edges[1]))


def clause(dut: Ism, of_item: int | str = "", of_type: int | str = "") -> str:
    """The equipment's clause, with the number that a table has under an item of 第65条 and under a type."""
    head = f"設備規則 第65条第1項第{dut.item}号" if dut.item else TYPES[dut.equipment.category][3]
    number = of_item if dut.item else of_type
    return f"{head}({number})" if number else head


def mains(dut: Ism) -> tuple[LimitLine, LimitLine]:
    power_va = dut.equipment.input_power or 0
    if dut.item in (1, 2):
        pair = tables.MAINS_RESIDENTIAL
    elif dut.item == 3 and power_va > 75e3:
        pair = tables.MAINS_OVER_75_KVA
    elif dut.item == 4 and power_va <= 20e3:
        pair = tables.MAINS_UP_TO_20_KVA
    else:
        own = {"microwave-oven": tables.MAINS_OVEN, "induction-cooker": tables.MAINS_COOKER}
        pair = own.get(dut.equipment.category, tables.MAINS_INDUSTRIAL)
    source = clause(dut, 1, 3)
    return line("mains_quasi_peak", DBUV, pair[0], source), line("mains_average", DBUV, pair[1], source, "average")


def wired_voltage(dut: Ism) -> tuple[LimitLine, LimitLine]:
    return _wired(dut, "voltage", DBUV, 0, "secondary")


def wired_current(dut: Ism) -> tuple[LimitLine, LimitLine]:
    """The voltage limits across 150 Ω."""
    return _wired(dut, "current", DBUA, -44, "unconfirmed")


def _wired(dut: Ism, name: str, unit: str, by_db: float, status: Status) -> tuple[LimitLine, LimitLine]:
    grade, quasi_peak, average = ("B", 74, 64) if _class_b(dut) else ("A", 87, 74)
    source = f"CISPR 32 class {grade}: {_STAND_IN}"
    return (
        line(f"wired_{name}_quasi_peak", unit, tables.wired_port(quasi_peak + by_db), source, status=status),
        line(f"wired_{name}_average", unit, tables.wired_port(average + by_db), source, "average", status),
    )


def _class_b(dut: Ism) -> bool:
    return dut.item in (1, 2) or dut.is_a("microwave-oven") or dut.is_a("induction-cooker")


def magnetic(dut: Ism) -> LimitLine:
    if dut.item is None:
        table = tables.MAGNETIC_OF_TYPE[dut.equipment.category]
    elif dut.in_situ:
        table = tables.MAGNETIC_IN_SITU[dut.item]
    else:
        table = tables.magnetic_at_a_site(dut.item, dut.equipment.medical, dut.magnetic_distance_m)
    return line("magnetic_field", DBUA_M, table, clause(dut, 1 if dut.in_situ else 2, 4))


def loop_current(dut: Ism, component: str) -> LimitLine:
    table = shifted(tables.LOOP_CURRENT, 18 if component == "vertical" else 0)
    return line(f"loop_current_{component}", DBUA, table, clause(dut, of_type=4))


def electric(dut: Ism) -> LimitLine:
    """Quasi-peak, from 30 MHz to 1 GHz."""
    large = (dut.equipment.input_power or 0) > 20e3
    if _fully_anechoic(dut):
        stand_ins = {
            2: tables.fully_anechoic(42, 42),
            4: tables.fully_anechoic(62, 55) if large else tables.fully_anechoic(52, 52),
        }
        table = stand_ins.get(dut.item or 0, tables.FULLY_ANECHOIC_PROCESSING if _class_b(dut) else ())
        source = f"CISPR 11, fully anechoic room at 3 m: {_STAND_IN if table else 'no figure was found'}"
        return line("electric_field", DBUV_M, table, source, status="unconfirmed")
    by_item = {
        1: tables.electric_residential("[]", 81.848),
        2: tables.two_steps(30, 37),
        3: tables.ELECTRIC_INDUSTRIAL,
        4: tables.two_steps(50, 50) if large else tables.two_steps(40, 47),
        5: shifted(tables.ELECTRIC_INDUSTRIAL, -20),
        6: tables.two_steps(30, 37, "(]"),
        7: tables.two_steps(30, 37),
    }
    of_type = tables.electric_residential("(]", 81.88) if _class_b(dut) else tables.ELECTRIC_INDUSTRIAL
    source = clause(dut, 2 if dut.in_situ else 3, 4 if dut.is_a("ultrasonic") else 5)
    return line("electric_field", DBUV_M, by_item.get(dut.item or 0, of_type), source)


def electric_average(dut: Ism) -> LimitLine | None:
    """A magnetron's second chance, at a frequency where it is over the quasi-peak limit."""
    if not (dut.is_a("microwave-oven") or (dut.item == 1 and dut.equipment.magnetron)):
        return None
    first = electric(dut)
    segments = tuple(
        replace(s, level=s.level - 5, stop_level=None if s.stop_level is None else s.stop_level - 5)
        for s in first.segments
    )
    return replace(first, key="electric_field_average", detector="average", segments=segments)


def to_10_m_db(dut: Ism) -> float:
    """What the law adds to a reading at 3 m or 30 m: 10 dB, and not 20 log of the ratio."""
    return 0.0 if _fully_anechoic(dut) else {3: -10.0, 10: 0.0, 30: 10.0}[round(dut.radiated.distance)]


def _fully_anechoic(dut: Ism) -> bool:
    return dut.in_situ is None and dut.radiated.site == "fully-anechoic"


def microwave_peak(dut: Ism) -> LimitLine:
    if dut.is_a("microwave-oven") or dut.equipment.disturbance == "fluctuating":
        return line("microwave_peak", DBUV_M, tables.FLUCTUATING, clause(dut, 5, 6), "peak")
    outside = line("microwave_peak", DBUV_M, tables.above_1_ghz(70), clause(dut, 4), "peak")
    bands = [(max(low, 1e9), min(high, 18e9)) for low, high in dut.equipment.harmonic_bands or ()]
    if dut.item != 3:
        return outside
    # The level is the law's, but the bands are the user's.
    inside = without((Segment(low, high, 82, status="declared") for low, high in bands if low < high), ISM_BANDS)
    return replace(outside, segments=without(outside.segments, bands) + inside)


def microwave_weighted(dut: Ism) -> LimitLine | None:
    if dut.item == 3:
        return None
    if dut.radiated.weighting == "apd":
        source = f"CISPR 11, exceeded for 0.1 of the time: {_STAND_IN}"
        return line("microwave_apd", DBUV_M, tables.above_1_ghz(70), source, "peak", "secondary")
    return line("microwave_log_average", DBUV_M, tables.above_1_ghz(60), clause(dut, 6, 7), "log-average")


def every_limit(dut: Ism) -> list[LimitLine]:
    lines: list[LimitLine | None] = []
    if dut.in_situ is None:
        lines += mains(dut) if dut.mains else ()
        lines += wired_voltage(dut) if dut.wired else ()
        lines += wired_current(dut) if any(port.by_probes for port in dut.wired or ()) else ()
    lines += [loop_current(dut, c) for c in ("horizontal", "vertical")] if dut.in_large_loop else [magnetic(dut)]
    lines += [electric(dut), electric_average(dut)]
    lines += [microwave_peak(dut), microwave_weighted(dut)] if dut.above_1_ghz else []
    return [found for found in lines if found]
