"""The limit lines that a declaration picks. Each leaves the ISM bands out."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, cast

import numpy as np

from pytest_radiocert.api.limits import LimitLine, Segment, Status
from pytest_radiocert.api.recording import tr

from .declaration import Ism
from .plan import limit_tables, type_tables
from .plan.designated import TYPES
from .plan.limit_tables import ISM_BANDS, Edges, Table, shifted

Detector = Literal["peak", "quasi-peak", "average", "log-average"]
_STAND_IN = tr("stand-in, not Japanese law")


def line(
    key: str,
    unit: str,
    table: Table,
    clause: str,
    detector: Detector = "quasi-peak",
    status: Status = "law",
    notes: Table = (),
) -> LimitLine:
    """Each row of `notes` takes the table's place in its range."""
    own = _segments(notes)
    kept = without(_segments(table), [*ISM_BANDS, *((note.start_hz, note.stop_hz) for note in own)])
    return LimitLine(key=key, unit=unit, clause=clause, status=status, segments=kept + own, detector=detector)


def lamp_line(key: str, unit: str, table: Table, number: str, detector: Detector = "quasi-peak") -> LimitLine:
    """The tables for lamps that do not work at 13.56 MHz leave no ISM band out."""
    source = TYPES["lamp"].clause + number
    return LimitLine(key=key, unit=unit, clause=source, status="law", segments=_segments(table), detector=detector)


def _segments(table: Table) -> tuple[Segment, ...]:
    return tuple(
        Segment(round(row[1] * 1e6), round(row[2] * 1e6), row[3], row[4] if len(row) == 5 else None, row[0], log=True)
        for row in table
    )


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
    head = TYPES[dut.type].clause if dut.type else f"設備規則 第65条第1項第{dut.item}号"
    number = of_type if dut.type else of_item
    return f"{head}({number})" if number else head


def _table_clause(dut: Ism, column: int) -> str:
    """That of the mains port (0), the magnetic field (1) or the electric field (2). In situ there is no mains limit."""
    return clause(dut) + TYPES[dut.type].numbers[column] if dut.type else clause(dut, column + (dut.in_situ is None))


_MAINS_OF_TYPE = {
    "oven": limit_tables.MAINS_OVEN,
    "cooker": limit_tables.MAINS_COOKER,
    "lamp_13mhz": limit_tables.MAINS_RESIDENTIAL,
    "power_400khz": type_tables.MAINS_POWER,
    "power_6mhz": type_tables.MAINS_POWER,
    "vehicle_power": type_tables.MAINS_POWER,
}


def mains(dut: Ism) -> tuple[LimitLine, LimitLine]:
    power_va = dut.equipment.input_power or 0
    if dut.type == "lamp":
        return _lamp_port("mains", type_tables.MAINS_LAMP, "(4)(一)")
    if dut.item in (1, 2):
        pair = limit_tables.MAINS_RESIDENTIAL
    elif dut.item == 3 and power_va > 75e3:
        pair = limit_tables.MAINS_OVER_75_KVA
    elif dut.item == 4 and power_va <= 20e3:
        pair = limit_tables.MAINS_UP_TO_20_KVA
    else:
        pair = _MAINS_OF_TYPE.get(dut.type or "", limit_tables.MAINS_INDUSTRIAL)
    source = _table_clause(dut, 0)
    return line("mains_quasi_peak", "dBµV", pair[0], source), line("mains_average", "dBµV", pair[1], source, "average")


def _lamp_port(name: str, pair: tuple[Table, Table], number: str) -> tuple[LimitLine, LimitLine]:
    quasi_peak = lamp_line(f"{name}_quasi_peak", "dBµV", pair[0], number)
    return quasi_peak, lamp_line(f"{name}_average", "dBµV", pair[1], number, "average")


def wired_voltage(dut: Ism) -> tuple[LimitLine, LimitLine]:
    """A lamp's wired ports are its control ports (制御端子), for which the law has a limit."""
    if dut.type == "lamp":
        return _lamp_port("wired_voltage", type_tables.CONTROL_PORT, "(4)(二)")
    return _wired(dut, "voltage", "dBµV", 0, "secondary")


def wired_current(dut: Ism) -> tuple[LimitLine, LimitLine]:
    """The voltage limits across 150 Ω."""
    return _wired(dut, "current", "dBµA", -44, "unconfirmed")


def _wired(dut: Ism, name: str, unit: str, by_db: float, status: Status) -> tuple[LimitLine, LimitLine]:
    grade, quasi_peak, average = ("B", 74, 64) if _class_b(dut) else ("A", 87, 74)
    source = tr("CISPR 32 class {grade}: {stand_in}", grade=grade, stand_in=_STAND_IN)
    return (
        line(f"wired_{name}_quasi_peak", unit, limit_tables.wired_port(quasi_peak + by_db), source, status=status),
        line(f"wired_{name}_average", unit, limit_tables.wired_port(average + by_db), source, "average", status),
    )


def _class_b(dut: Ism) -> bool:
    return dut.item in (1, 2) or dut.type not in (None, "ultrasonic", "robot_power")


def magnetic(dut: Ism) -> LimitLine:
    if dut.type in type_tables.MAGNETIC:
        return _magnetic_with_notes(dut, dut.type)
    if dut.item is None:
        table = limit_tables.MAGNETIC_OF_TYPE[dut.equipment.category]
    elif dut.in_situ:
        table = limit_tables.MAGNETIC_IN_SITU[dut.item]
    else:
        table = limit_tables.magnetic_at_a_site(dut.item, dut.medical, dut.magnetic_distance_m)
    return line("magnetic_field", "dBµA/m", table, _table_clause(dut, 1))


def _magnetic_with_notes(dut: Ism, name: str) -> LimitLine:
    notes = type_tables.MAGNETIC_NOTES.get(name)
    if notes is None:
        notes = shifted(type_tables.WORKING_6_MHZ, 0 if (dut.equipment.rf_output or 0) > 1e3 else -6)
    table = type_tables.MAGNETIC[name]
    if name == "vehicle_power":
        plain = line("", "", table, "")
        for low, high in type_tables.VEHICLE_HARMONICS:
            at_low, at_high = (plain.levels(np.array([low, high]) * 1e6) + 10).tolist()
            notes += (("[]", low, high, at_low, at_high),)
    return line("magnetic_field", "dBµA/m", table, _table_clause(dut, 1), notes=notes)


def loop_current(dut: Ism, component: str) -> LimitLine:
    key = f"loop_current_{component}"
    if dut.type == "lamp":
        return lamp_line(key, "dBµA", type_tables.LAMP_LOOP_CURRENT[round(dut.radiated.loop_diameter)], "(4)(三)")
    return line(
        key, "dBµA", shifted(limit_tables.LOOP_CURRENT, 18 if component == "vertical" else 0), _table_clause(dut, 1)
    )


def electric(dut: Ism) -> LimitLine:
    """Quasi-peak, from 30 MHz to 1 GHz."""
    large = (dut.equipment.input_power or 0) > 20e3
    if _fully_anechoic(dut):
        stand_ins = {
            2: limit_tables.fully_anechoic(42, 42),
            4: limit_tables.fully_anechoic(62, 55) if large else limit_tables.fully_anechoic(52, 52),
        }
        table = stand_ins.get(
            dut.item or 0,
            limit_tables.FULLY_ANECHOIC_PROCESSING if dut.item == 1 or dut.type in ("oven", "cooker") else (),
        )
        source = tr(
            "CISPR 11, fully anechoic room at 3 m: {origin}", origin=_STAND_IN if table else tr("no figure was found")
        )
        return line("electric_field", "dBµV/m", table, source, status="unconfirmed")
    if dut.type == "lamp":
        return lamp_line("electric_field", "dBµV/m", type_tables.LAMP_ELECTRIC, "(4)(四)")
    by_item = {
        1: limit_tables.electric_residential("[]", 81.848),
        2: limit_tables.two_steps(30, 37),
        3: limit_tables.ELECTRIC_INDUSTRIAL,
        4: limit_tables.two_steps(50, 50) if large else limit_tables.two_steps(40, 47),
        5: shifted(limit_tables.ELECTRIC_INDUSTRIAL, -20),
        6: limit_tables.two_steps(30, 37, "(]"),
        7: limit_tables.two_steps(30, 37),
    }
    first: Edges = "(]" if dut.type in ("oven", "cooker") else "[]"
    of_type = limit_tables.electric_residential(first, 81.88) if _class_b(dut) else limit_tables.ELECTRIC_INDUSTRIAL
    notes = type_tables.ELECTRIC_NOTE_6_MHZ if dut.type == "power_6mhz" else ()
    return line("electric_field", "dBµV/m", by_item.get(dut.item or 0, of_type), _table_clause(dut, 2), notes=notes)


def electric_average(dut: Ism, in_force: LimitLine | None = None) -> LimitLine | None:
    """A magnetron's second chance, at a frequency where it is over the quasi-peak limit.

    It lies 5 dB under that limit, and follows the line `in_force` wherever the user has made that stricter.
    """
    if not (dut.is_a("microwave-oven") or (dut.item == 1 and dut.equipment.magnetron)):
        return None
    first = electric(dut)
    segments = first.segments
    if in_force and in_force.status == "declared":
        own = without(in_force.segments, ISM_BANDS)
        segments += tuple(
            replace(s, clause=tr("{clause}, less 5 dB", clause=in_force.clause), status="declared") for s in own
        )
    lowered = (
        replace(s, level=s.level - 5, stop_level=None if s.stop_level is None else s.stop_level - 5) for s in segments
    )
    return replace(first, key="electric_field_average", detector="average", segments=tuple(lowered))


def to_10_m_db(dut: Ism) -> float:
    """What the law adds to a reading at 3 m or 30 m: 10 dB, and not 20 log of the ratio."""
    return 0.0 if _fully_anechoic(dut) else {3: -10.0, 10: 0.0, 30: 10.0}[round(dut.radiated.distance)]


def _fully_anechoic(dut: Ism) -> bool:
    return dut.in_situ is None and dut.radiated.site == "fully-anechoic"


def microwave_peak(dut: Ism) -> LimitLine:
    if dut.is_a("microwave-oven") or dut.equipment.disturbance == "fluctuating":
        return line("microwave_peak", "dBµV/m", limit_tables.FLUCTUATING, clause(dut, 5, 6), "peak")
    outside = line("microwave_peak", "dBµV/m", limit_tables.above_1_ghz(70), clause(dut, 4), "peak")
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
        source = tr("CISPR 11, exceeded for 0.1 of the time: {stand_in}", stand_in=_STAND_IN)
        return line("microwave_apd", "dBµV/m", limit_tables.above_1_ghz(70), source, "peak", "secondary")
    return line("microwave_log_average", "dBµV/m", limit_tables.above_1_ghz(60), clause(dut, 6, 7), "log-average")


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
