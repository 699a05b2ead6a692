"""The terminal on the bench: its test modes, its call, and the check that it sends what it was told to."""

from collections.abc import Mapping, Sequence
from functools import partial

from pytest_radiocert.api.instruments import Call, CallBox, Carrier, Controller
from pytest_radiocert.api.measuring import (
    Bench,
    InvalidMeasurement,
    PortAnalyzer,
    Timing,
    compare_with_meter,
    dbm,
    first_look,
    hold_full_power,
)
from pytest_radiocert.api.planning import port_name
from pytest_radiocert.api.recording import Recorder, show, tr

from .. import limits
from ..declaration import MobileStation
from ..plan.uplink import BURST_SLACK, UNMODULATED, Uplink
from . import sending

BAND = 42
PLACEHOLDERS = frozenset(
    {"modulation", "tdd", "antenna"}
    | {name + suffix for name in ("frequency", "earfcn", "bandwidth", "rb_start", "rb_count") for suffix in ("", "_2")}
)
#: With a few blocks in each of two carriers, a terminal may lower its power by 8.2 dB, beside a tolerance of 2 dB
#: (3GPP TS 36.101 6.2.2A, 6.2.3A).
_BACK_OFF_DB = 10.2
#: A port that is not in use lies further than this under those that are. It then adds less than 0.5 dB.
_UNUSED_DB = 10.0
#: The first look watches a hundred frames.
_LOOK_S = 1.0


class NoConsole(Controller):
    """[control] of a terminal that the call box alone works."""

    def act(self, action: str, values: Mapping[str, str | float]) -> None:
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
            f"earfcn{suffix}": carrier.channel_number(BAND),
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


def unused_ports(dut: MobileStation, ports: Sequence[str]) -> list[str]:
    """The ports that are declared to be silent while these send all of the terminal's power."""
    count = max(dut.radio.ports, dut.radio.receive_ports or 1)
    return [port for number in range(1, count + 1) if (port := port_name("output", number)) not in ports]


class Terminal:
    def __init__(self, dut: MobileStation, bench: Bench, analyzer: PortAnalyzer, record: Recorder) -> None:
        self.dut, self.bench, self._analyzer, self._record = dut, bench, analyzer, record
        #: What each port should put out within a burst.
        self.port_dbm = dbm(dut.radio.rated_power / dut.radio.ports_at_once)
        #: The share of the time for which it was last seen to transmit (バースト時間率), and its bursts then.
        self.duty, self.timing = 1.0, Timing(1.0, 1.0)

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
        for analyzer in analyzers:
            self._hold_blocks(uplink, analyzer)
        if uplink.modulation != UNMODULATED:
            self._hold_bursts(uplink, analyzers[0])
        return analyzers

    def transmit_for_emissions(self, uplink: Uplink, ports: Sequence[str]) -> list[PortAnalyzer]:
        """As `transmit`, with the carrier's level recorded. A weak test mode or a lossy path would hide emissions."""
        analyzers, radio = self.transmit(uplink, ports), self.dut.radio
        carrier_w = sum(self.checked_carrier_w(uplink, analyzer) for analyzer in analyzers)
        rated_dbm = dbm(radio.rated_power * len(ports) / radio.ports_at_once)
        backs_off = uplink.channel.layout.aggregated and not uplink.allocation.full
        hold_full_power(
            self._record, dbm(carrier_w), rated_dbm - (_BACK_OFF_DB if backs_off else limits.POWER_UNDER_DB)
        )
        return analyzers

    def checked_carrier_w(self, uplink: Uplink, analyzer: PortAnalyzer) -> float:
        """The power within the burst by the analyser, which is held against the power meter's if the port has one."""
        power_w = sending.carrier_w(analyzer, uplink, self.duty)
        compare_with_meter(self._record, analyzer, uplink.channel.hz, lambda: dbm(power_w), self.duty)
        return power_w

    def receive(self, uplink: Uplink) -> None:
        """Continuous reception on the uplink's channel, with no cell (13.3.1)."""
        self._use_call(None)
        self.bench.device.receive(**values(uplink))
        trace = sending.channel_peaks(self._analyzer.at(sending_port(self.dut, uplink), self.port_dbm), uplink)
        level_dbm, least_dbm = trace.peak()[1], sending.least_dbm(self.port_dbm, uplink.channel.layout.occupied_hz)
        # A carrier shows over much of the channel. A line there is a secondary emission, and is judged as one.
        sends = float((trace.levels > least_dbm).mean()) > 0.5
        finding = tr(
            "While the terminal is told to receive, its channel shows up to {level_dbm:.1f} dBm in 100 kHz.",
            level_dbm=level_dbm,
        )
        self._hold("radio.continuous_receive", sending.Finding(not sends, finding))

    def confirm(self, uplink: Uplink, analyzers: Sequence[PortAnalyzer]) -> None:
        """After a measurement. A terminal that fell silent, or dropped a carrier, would pass every emission limit."""
        for analyzer in analyzers:
            if not (finding := sending.blocks_on_air(analyzer, uplink, self.port_dbm)).holds:
                raise InvalidMeasurement(
                    tr("The terminal changed what it sends during the measurement. {finding}", finding=finding.text)
                )

    def hold_unused_ports(self, uplink: Uplink, ports: Sequence[str], sent_w: float) -> None:
        """Power on a port that is declared to be silent would be missing from the antenna power."""
        radio = self.dut.radio
        transmitting = [port_name("output", number) for number in range(1, radio.ports + 1)]
        for port in (one for one in unused_ports(self.dut, ports) if f"{one}_to_analyzer" in self.bench.paths):
            under_db = dbm(sent_w) - dbm(sending.carrier_w(self._analyzer.at(port, self.port_dbm), uplink, self.duty))
            finding = tr(
                "The port {port} should be silent, and lies {under_db:.1f} dB under the antenna power. At least "
                "{unused_db:g} dB is expected.",
                port=port,
                under_db=under_db,
                unused_db=_UNUSED_DB,
            )
            key = "radio.antennas" if port in transmitting else "radio.ports"
            self._record.hold(key, under_db >= _UNUSED_DB, finding)

    def _hold_blocks(self, uplink: Uplink, analyzer: PortAnalyzer) -> None:
        layout, finding = uplink.channel.layout, sending.blocks_on_air(analyzer, uplink, self.port_dbm)
        if not finding.holds:
            # A call that dropped during the sweep says nothing of the declaration. A second look shows it as silence.
            finding = sending.blocks_on_air(analyzer, uplink, self.port_dbm)
        if uplink.allocation.full:
            self._hold(
                "radio.aggregation" if layout.aggregated else "radio.widths", finding, channel_width=f"{layout} MHz"
            )
        else:
            self._hold("radio.allocations", finding, channel_width=f"{layout} MHz", allocation=str(uplink.allocation))

    def _hold_bursts(self, uplink: Uplink, analyzer: PortAnalyzer) -> None:
        """The first look shows the period, its jitter, and any frames that are left out."""
        frame, key, hz = uplink.frame, "radio.tdd_configurations", sum(uplink.ranges_hz[0]) / 2
        least_dbm = sending.least_dbm(self.port_dbm, uplink.channel.layout.occupied_hz)
        seen = first_look(analyzer, hz, frame.timing, key, least_dbm=least_dbm, least_s=_LOOK_S).timing
        if seen is None or not seen.pauses:
            # It may have stopped altogether, which is no fault of the declaration.
            self.confirm(uplink, [analyzer])
            finding = tr(
                "The terminal sends no bursts, which TDD configuration {configuration} has.",
                configuration=frame.configuration,
            )
            self._hold(key, sending.Finding(False, finding), tdd=frame.configuration)
            return
        self.timing, (self.duty, longest_s) = seen, sending.measure_bursts(analyzer, uplink)
        shares = self.duty / frame.duty, longest_s / frame.burst_s, seen.period_s / frame.spacing_s
        # A gap of a whole further period is a burst that was left out.
        holds = all(abs(share - 1) <= BURST_SLACK for share in shares) and seen.jitter_s < frame.spacing_s / 2
        finding = tr(
            "The terminal sends bursts of {longest}, for {seen_duty:.0%} of the time, and they repeat within "
            "{dwell}. TDD configuration {configuration} has bursts of {burst}, for {duty:.0%} of the time, "
            "every {spacing}.",
            longest=show(longest_s, "s", 3),
            seen_duty=self.duty,
            dwell=show(seen.dwell_s, "s", 3),
            configuration=frame.configuration,
            burst=show(frame.burst_s, "s", 3),
            duty=frame.duty,
            spacing=show(frame.spacing_s, "s", 3),
        )
        self._hold(key, sending.Finding(holds, finding), tdd=frame.configuration)

    def _hold(self, key: str, finding: sending.Finding, **where: str | float) -> None:
        """Nothing is measured in a state other than the one that the case is for."""
        if not self._record.hold(key, finding.holds, finding.text, where=where):
            raise InvalidMeasurement(tr("{key} is contradicted. {finding}", key=key, finding=finding.text))

    def _call(self, uplink: Uplink) -> Call:
        path = self.bench.paths.connect(f"{sending_port(self.dut, uplink)}_to_call_box")
        return Call(
            band=BAND,
            carriers=carriers(uplink),
            modulation=uplink.modulation,
            tdd_configuration=uplink.frame.configuration,
            expected_dbm=self.port_dbm,
            loss_db=path.net_loss_db(uplink.channel.hz),
        )

    def _use_call(self, call: Call | None) -> None:
        if self.dut.uses_call_box:
            self.bench.device.partner = partial(self._follow, call)

    def _follow(self, call: Call | None, action: str, values: Mapping[str, str | float]) -> None:
        """The call comes and goes with the device's mode, so it is down whenever the bench pauses the RF."""
        if action == "idle":
            self.call_box.release()
        elif call:
            self.call_box.connect(call)
        else:
            self.call_box.make_safe()
