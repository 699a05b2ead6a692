"""What the method asks of the bench, checked before any RF."""

from collections.abc import Iterator, Sequence

from pytest_radiocert.api.emissions import Notched
from pytest_radiocert.api.planning import BenchFile, Case
from pytest_radiocert.api.radiated import site_problems
from pytest_radiocert.api.recording import tr

from ..declaration import Terminal
from ..steps.analyzer_paths import NOTCH, PICKUP, PREAMP, path_of
from ..steps.beam import SCAN_M
from .cases import NEEDS_IQ, port_dbm

#: 十一 1(2), (3)ア.
_MOST_VARIATION_DB, _LEAST_HEIGHT_M = 1.0, 1.5


def check_bench(dut: Terminal, bench: BenchFile, cases: Sequence[Case]) -> Iterator[str]:
    radio, port = dut.radio, "antenna" if dut.radio.built_in else "output"
    ways = [name for name in map(path_of, (port, NOTCH, PREAMP, PICKUP)) if name in bench.paths]
    for name in ways if len(ways) > 1 else ():
        if not bench.paths[name].close and not bench.paths[name].manual:
            yield tr(
                "paths.{name} shares the analyser with other paths, so it needs `close` or `manual = true`", name=name
            )
    yield from {one for hz in radio.test_frequencies for one in Notched.problems(bench, port, hz, port_dbm(radio, hz))}
    analyzer = bench.instruments.get("analyzer")
    if analyzer and analyzer.driver == "manual" and any(NEEDS_IQ in case.params for case in cases):
        yield tr('a manual analyser gives no I/Q samples: set radio.rate_check.by to "link" or "document"')
    yield from site_problems(bench, cases, kinds=("fully-anechoic",))  # 十一 1(1)
    if bench.site and any("turntable" in case.instruments for case in cases):
        yield from _site_conditions(bench)


def _site_conditions(bench: BenchFile) -> Iterator[str]:
    site = bench.site
    assert site is not None
    if site.field_variation is None:
        yield tr("site.field_variation is missing: give the result of the site's evaluation, ±1 dB at most (十一 1(2))")
    elif site.field_variation > _MOST_VARIATION_DB:
        yield tr(
            "site.field_variation is ±{field_variation:g} dB, but the method allows ±1 dB (十一 1(2))",
            field_variation=site.field_variation,
        )
    if site.table_height < _LEAST_HEIGHT_M:
        yield tr(
            "site.table_height is {table_height:g} m, but the method asks for 1.5 m or more (十一 1(3)ア)",
            table_height=site.table_height,
        )
    if site.heights[0] > site.table_height - SCAN_M + 1e-6 or site.heights[1] < site.table_height + SCAN_M - 1e-6:
        yield tr("site.heights must reach 50 cm above and below site.table_height (十一 1(3)イ)")
    for hz in sorted(
        {edge + side for one in (*site.antennas, *site.substitutes) for edge in one.range_hz for side in (-1, 1)}
    ):
        pair = [next((one for one in group if one.covers(hz, hz)), None) for group in (site.antennas, site.substitutes)]
        if pair[0] and pair[1] and pair[0].polarization != pair[1].polarization:
            yield tr(
                '"{antenna}" and "{substitute}" differ in polarisation, so a substitution would be 3 dB out',
                antenna=pair[0].name,
                substitute=pair[1].name,
            )
            return
