"""Rohde & Schwarz CMW500, with its LTE signalling and measurement applications."""

from ...errors import InvalidMeasurement
from ...messages import tr
from ..call_box import Call, CallBox, Carrier, channel_number
from ..leftovers import Leftover
from ..scpi import ScpiInstrument, number

_SET, _MEASURE = ":CONF:LTE:SIGN", ":CONF:LTE:MEAS:MEV"
_CELL = ":SOUR:LTE:SIGN:CELL:STAT"
_START = ":INIT:LTE:MEAS:MEV"
_CARRIERS = ("PCC", "SCC1")
#: Each modulation's name, and a transport block size index that 3GPP TS 36.213 table 8.6.1-1 pairs with it.
_MODULATIONS = {"QPSK": "QPSK,5", "16QAM": "Q16,12", "64QAM": "Q64,21"}
_FREQUENCY_ERROR_FIELD = 15
_SWITCHING_S, _MEASURING_S = 60.0, 30.0


class RsCmw500(ScpiInstrument, CallBox):
    models = r"CMW(500)?"
    unconfirmed = ("the transport block size indices of UDCH:UL",)
    #: Whether the two uplink carriers have been made one contiguous set.
    _aligned = False

    def prepare(self) -> None:
        # No *RST: it would undo the connectors, the scenario and the test SIM's keys that the user has set.
        self.forget()
        self.send("*CLS")

    def leftovers(self) -> tuple[Leftover, ...]:
        # They move the carrier whose frequency is judged.
        return (
            Leftover("uplink_frequency_offset", f"{_SET}:RFS:PCC:FOFF:UL?", "0 Hz", "Hz"),
            Leftover("downlink_frequency_offset", f"{_SET}:RFS:PCC:FOFF:DL?", "0 Hz", "Hz"),
        )

    def put_back(self) -> None:
        self._align(False)
        super().put_back()

    def _align(self, wanted: bool) -> None:
        """The command needs an option, so a unit that is never asked for contiguous carriers does not get it."""
        if wanted or self._aligned:
            self.send(f"{_SET}:CAGG:SET {'PCC,SCC1' if wanted else 'INV,INV'}{',INV' * 6}")
            self._aligned = wanted

    def set_cell(self, call: Call) -> None:
        self._align(False)
        # The duplex mode limits the bands, and the band the channels.
        self.send(f"{_SET}:PCC:DMOD TDD", f"{_SET}:CELL:PCC:ULDL {call.tdd_configuration}")
        for name, carrier in zip(_CARRIERS, call.carriers, strict=False):
            channel = channel_number(call.band, carrier.hz)
            self.send(
                f"{_SET}:{name}:BAND OB{call.band}",
                f"{_SET}:CELL:BAND:{name}:DL B{carrier.width_mhz * 10:03d}",
                f"{_SET}:RFS:{name}:CHAN:DL {channel}",
            )
        if len(call.carriers) > 1:
            self.send(f"{_SET}:SCC1:UUL ON", f"{_SET}:SCC:AMOD AUTO")
            self._align(_contiguous(*call.carriers))
        else:
            self.send(f"{_SET}:SCC:AMOD MAN")
        # Aligning can move the second carrier, so the channels are read last.
        for name, carrier in zip(_CARRIERS, call.carriers, strict=False):
            self.expect(
                tr("channel"), channel_number(call.band, carrier.hz), self.ask(f"{_SET}:RFS:{name}:CHAN:UL?")[0], 0
            )

    def set_uplink(self, call: Call) -> None:
        for name, carrier in zip(_CARRIERS, call.carriers, strict=False):
            self.send(
                f"{_SET}:RFS:{name}:EATT:INP {call.loss_db:.2f}",
                f"{_SET}:RFS:{name}:EATT:OUTP {call.loss_db:.2f}",
                f"{_SET}:DL:{name}:RSEP:LEV {number(self.options.downlink_level)}",
                # The cell's P-Max would otherwise cap a device that is too strong, and hide the fault.
                f"{_SET}:UL:{name}:PMAX 33",
                # An expected power that somebody set by hand would stay.
                f"{_SET}:RFS:{name}:ENPM ULPC",
                *([f"{_SET}:CELL:{name}:ULS:QAM64:ENAB ON"] if call.modulation == "64QAM" else []),
                f"{_SET}:CONN:{name}:STYP UDCH",
                f"{_SET}:CONN:{name}:UDCH:UL {carrier.blocks},{carrier.first_block},{_MODULATIONS[call.modulation]}",
            )

    def cell_on(self) -> None:
        self.send(f"{_CELL} ON", timeout_s=_SWITCHING_S)
        self._await_cell("ON")

    def cell_off(self) -> None:
        if self.link.broken:
            self.link.write(f"{_CELL} OFF")
        # Not `send`: an error that is still in the queue says nothing about the cell.
        self.link.query(f"{_CELL} OFF", f"{_CELL}?")
        self._await_cell("OFF")

    def _await_cell(self, state: str) -> None:
        self.clock.wait_for(
            lambda: self.ask(f"{_CELL}:ALL?") == [f"{state},ADJ"],
            _SWITCHING_S,
            0.2,
            lambda: tr("{name} did not switch its cell {state}", name=self.name, state=state.lower()),
        )

    def attached(self) -> bool:
        return self.ask(":FETC:LTE:SIGN:PSW:STAT?")[0] in ("ATT", "CEST")

    def in_call(self) -> bool:
        return self.ask(":FETC:LTE:SIGN:PSW:STAT?") == ["CEST"]

    def has_carriers(self, call: Call) -> bool:
        return len(call.carriers) == 1 or self.ask(":FETC:LTE:SIGN:SCC1:STAT?") == ["MAC"]

    def dial(self) -> None:
        self.send(":CALL:LTE:SIGN:PSW:ACT CONN")

    def hang_up(self) -> None:
        self.send(":CALL:LTE:SIGN:PSW:ACT DISC")

    def full_power(self, call: Call) -> None:
        self.send(*(f"{_SET}:UL:{name}:PUSC:TPC:SET MAXP" for name in _CARRIERS[: len(call.carriers)]))

    def measure_error_hz(self) -> float:
        self.send(
            ":ROUT:LTE:MEAS:SCEN:CSP 'LTE Sig1'" + (",'Set A'" if self._aligned else ""),
            f"{_MEASURE}:REP SING",
            # Subframe 2 is an uplink one in every TDD configuration.
            f"{_MEASURE}:MSUB 0,10,2",
            f"{_MEASURE}:SCO:MOD 20",
        )
        # Without the wait, the first poll could meet the RDY of the measurement before.
        self.link.query(f"{_START};*OPC?", timeout_s=_MEASURING_S)
        self.check_errors(self.link.query(self.error_query), (_START,))
        self.clock.wait_for(
            lambda: self.ask(":FETC:LTE:MEAS:MEV:STAT?") == ["RDY"],
            _MEASURING_S,
            0.1,
            lambda: tr("{name} did not finish its modulation measurement", name=self.name),
        )
        fields = self.ask(":FETC:LTE:MEAS:MEV:MOD:AVER?")[0].split(",")
        if len(fields) <= _FREQUENCY_ERROR_FIELD:
            raise self.fault(
                tr("sent {count} modulation results, too few to hold the frequency error", count=len(fields))
            )
        reliability, error = fields[0], fields[_FREQUENCY_ERROR_FIELD]
        if self.value(reliability) or error in ("INV", "NAV", "NCAP"):
            raise InvalidMeasurement(
                tr(
                    "{name} cannot analyse the signal: {error}, with reliability {reliability}",
                    name=self.name,
                    error=error,
                    reliability=reliability,
                )
            )
        return self.value(error)


def _contiguous(first: Carrier, second: Carrier) -> bool:
    """Whether two carriers have the nominal spacing of 3GPP TS 36.101 clause 5.7.1A."""
    widths_khz = 1000 * (first.width_mhz + second.width_mhz) - 100 * abs(first.width_mhz - second.width_mhz)
    return abs(abs(first.hz - second.hz) - widths_khz // 600 * 300e3) < 1e3


DRIVER = RsCmw500
