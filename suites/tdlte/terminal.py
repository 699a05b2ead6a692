"""The terminal on the bench: its test modes, its call, and the check that it sends what it was told to."""

from collections.abc import Sequence
from functools import partial

from pytest_radiocert.analysis.bursts import find_bursts
from pytest_radiocert.analysis.spectrum import mean_level_db
from pytest_radiocert.analysis.trace import Sweep
from pytest_radiocert.bench.bench import Bench
from pytest_radiocert.bench.control import Controller, Values
from pytest_radiocert.bench.paths import loss_at_db
from pytest_radiocert.bench.ports import PortAnalyzer, port_name
from pytest_radiocert.errors import InvalidMeasurement
from pytest_radiocert.instruments.call_box import Call, CallBox, Carrier, channel_number
from pytest_radiocert.procedures.search import sweep_over
from pytest_radiocert.units import dbm, show, watts

from .declaration import MobileStation
from .geometry import BLOCK_HZ
from .uplink import FRAME_S, UNMODULATED, Uplink

BAND = 42
PLACEHOLDERS = frozenset(
    {"modulation", "tdd", "antenna"}
    | {name + suffix for name in ("frequency", "earfcn", "bandwidth", "rb_start", "rb_count") for suffix in ("", "_2")}
)
#: A signal this far under what the declaration promises is taken for silence.
SILENT_DB = 15.0
#: Bursts may differ by this share from their configuration's. A sounding signal before them adds up to 14 %.
_TIMING_SLACK = 0.2


class NoConsole(Controller):
    """[control] of a terminal that the call box alone works."""

    def act(self, action: str, values: Values) -> None:
        """The call box is told by the device's `partner`."""


def carriers(uplink: Uplink) -> tuple[Carrier, ...]:
    parts = zip(uplink.channel.carriers_hz, uplink.channel.layout.widths_mhz, uplink.blocks, strict=True)
    return tuple(Carrier(hz, width_mhz, *blocks) for hz, width_mhz, blocks in parts)


def values(uplink: Uplink) -> dict[str, str | float]:
    """The placeholders of the [control] commands. Those of a second carrier are 0 where there is none."""
    found: dict[str, str | float] = dict.fromkeys(sorted(name for name in PLACEHOLDERS if name.endswith("_2")), 0)
    for suffix, carrier in zip(("", "_2"), carriers(uplink), strict=False):
        found |= {
            f"frequency{suffix}": carrier.hz / 1e6,
            f"earfcn{suffix}": channel_number(BAND, carrier.hz),
            f"bandwidth{suffix}": carrier.width_mhz,
            f"rb_start{suffix}": carrier.first_block,
            f"rb_count{suffix}": carrier.blocks,
        }
    found |= {"modulation": uplink.modulation, "tdd": uplink.frame.configuration, "antenna": uplink.antenna}
    return dict(sorted(found.items()))


def sending_port(dut: MobileStation, uplink: Uplink) -> str:
    """A port that is sure to transmit, and so holds the call: the first, unless another is the one selected."""
    selected = dut.radio.antennas == "diversity" and 1 <= uplink.antenna <= dut.radio.ports
    return port_name("output", uplink.antenna if selected else 1)


class Terminal:
    def __init__(self, dut: MobileStation, bench: Bench, analyzer: PortAnalyzer) -> None:
        self.dut, self.bench, self._analyzer = dut, bench, analyzer
        #: What each port should put out within a burst.
        self.port_dbm = dbm(dut.radio.rated_power / dut.radio.ports_at_once)
        #: The share of the time for which it was last seen to transmit (バースト時間率).
        self.duty = 1.0

    @property
    def call_box(self) -> CallBox:
        return self.bench.instrument("call_box", CallBox)

    def transmit(self, uplink: Uplink, ports: Sequence[str]) -> list[PortAnalyzer]:
        """Continuous bursts at the greatest power, confirmed on the ports. Returns the analyser on each of them."""
        radio, called = self.dut.radio, self.dut.uses_call_box and uplink.modulation != UNMODULATED
        self.port_dbm = dbm(radio.rated_power / (1 if uplink.antenna else radio.ports_at_once))
        self._use_call(self._call(uplink) if called else None)
        self.bench.device.transmit(**values(uplink))
        analyzers = [self._analyzer.at(port, self.port_dbm) for port in ports]
        self.confirm(uplink, analyzers)
        if uplink.modulation != UNMODULATED:
            self.duty = self._measure_duty(uplink, analyzers[0])
        return analyzers

    def receive(self, uplink: Uplink) -> None:
        """Continuous reception on the uplink's channel, with no cell (13.3.1)."""
        self._use_call(None)
        self.bench.device.receive(**values(uplink))

    def confirm(self, uplink: Uplink, analyzers: Sequence[PortAnalyzer]) -> None:
        """A terminal that is silent, or leaves out a carrier or resource blocks, would pass every emission limit."""
        channel, ranges_hz = uplink.channel, uplink.ranges_hz
        if uplink.modulation == UNMODULATED:
            ranges_hz = [(channel.hz - BLOCK_HZ / 2, channel.hz + BLOCK_HZ / 2)]
        rbw_hz, half_hz = 100e3, channel.layout.width_hz / 2
        least_dbm = dbm(watts(self.port_dbm) * rbw_hz / sum(stop - start for start, stop in ranges_hz)) - SILENT_DB
        for analyzer in analyzers:
            trace = sweep_over(
                analyzer, channel.hz - half_hz, channel.hz + half_hz, uplink.frame.timing, 401, rbw_hz=rbw_hz
            )
            for block_hz in (hz for start, stop in ranges_hz for hz in (start, stop - BLOCK_HZ)):
                if (level_dbm := trace.within(block_hz, block_hz + BLOCK_HZ).peak()[1]) < least_dbm:
                    raise InvalidMeasurement(
                        f"the device is not transmitting at {show(block_hz + BLOCK_HZ / 2, 'Hz', 7)}: {trace.path} "
                        f"shows {level_dbm:.1f} dBm in 100 kHz, where at least {least_dbm:.1f} dBm is expected; "
                        "check the cables, and that it takes the channel width and resource blocks that it is given"
                    )

    def _measure_duty(self, uplink: Uplink, analyzer: PortAnalyzer) -> float:
        """11.6.2. Two whole frames hold the same burst time wherever they start."""
        frame, points = uplink.frame, min(5001, analyzer.max_points)
        center_hz, detector = sum(uplink.ranges_hz[0]) / 2, analyzer.mean_detector
        trace = analyzer.sweep(
            Sweep(center_hz=center_hz, span_hz=0, rbw_hz=1e6, detector=detector, points=points, time_s=2 * FRAME_S)
        )
        lengths_s = [burst.length_s for burst in find_bursts(trace, mean_level_db(trace) - 3, bridge_s=0.1e-3)]
        duty, longest_s = sum(lengths_s) / (trace.sweep.time_s or 0), max(lengths_s)
        if max(abs(duty / frame.duty - 1), abs(longest_s / frame.burst_s - 1)) > _TIMING_SLACK:
            raise InvalidMeasurement(
                f"the device sends bursts of {show(longest_s, 's', 2)} for {duty:.0%} of the time, but TDD "
                f"configuration {frame.configuration} has {show(frame.burst_s, 's', 2)} for {frame.duty:.0%}"
            )
        return duty

    def _call(self, uplink: Uplink) -> Call:
        path = self.bench.paths.connect(f"{sending_port(self.dut, uplink)}_to_call_box")
        return Call(
            band=BAND,
            carriers=carriers(uplink),
            modulation=uplink.modulation,
            tdd_configuration=uplink.frame.configuration,
            expected_dbm=self.port_dbm,
            loss_db=loss_at_db(path, uplink.channel.hz),
        )

    def _use_call(self, call: Call | None) -> None:
        if self.dut.uses_call_box:
            self.bench.device.partner = partial(self._follow, call)

    def _follow(self, call: Call | None, action: str, values: Values) -> None:
        """The call comes and goes with the device's mode, so it is down whenever the bench pauses the RF."""
        if action == "idle":
            self.call_box.release()
        elif call:
            self.call_box.connect(call)
        else:
            self.call_box.make_safe()
