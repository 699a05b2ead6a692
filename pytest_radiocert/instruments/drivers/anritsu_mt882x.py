"""Anritsu MT8820C and MT8821C, with their LTE TDD software. They have flat commands, and no error queue."""

from ...errors import InvalidMeasurement
from ...messages import tr
from ..base import Identity
from ..call_box import Call, CallBox, channel_number
from ..leftovers import Leftover
from ..scpi import ScpiInstrument

_SUFFIXES = ("", "_SCC1")
#: A modulation and coding scheme for each modulation (3GPP TS 36.213 table 8.6.1-1).
_SCHEMES = {"QPSK": 5, "16QAM": 13, "64QAM": 23}
_REGISTERED, _CONNECTED = 2, 6
#: The query, device, execution and command error bits of the event status register.
_ERROR_BITS = 0b111100
_SLOW_S = 30.0


class AnritsuMt882x(ScpiInstrument, CallBox):
    models = r"MT882[01]C"
    unconfirmed = (
        "CARRFERR? HZ,AVG",
        "CHCODING RMC_DLUL_CA_PCC and every _SCC1 command, for carrier aggregation",
        "EXTLOSSW OFF",
    )
    _model = ""

    def identify(self) -> Identity:
        identity = super().identify()
        self._model = identity.model.upper()
        return identity

    def errors_after(self, *commands: str, timeout_s: float | None = None) -> list[str]:
        status = round(self.value(self.link.query(*commands, "*ESR?", timeout_s=timeout_s)))
        return [tr("an error (event status {status})", status=status)] if status & _ERROR_BITS else []

    def leftovers(self) -> tuple[Leftover, ...]:
        return (
            Leftover("added_noise", "AWGNLVL?"),
            Leftover("downlink_loss", "DLEXTLOSSW?", optional=True),
            Leftover("uplink_loss", "ULEXTLOSSW?", optional=True),
        )

    def prepare(self) -> None:
        # No preset: it would undo the test SIM's keys that the user has set. Losses come from the bench file alone.
        self.send("*CLS", "STDSEL LTE", timeout_s=_SLOW_S)
        self.borrow("EXTLOSSW", "OFF")
        # The level is switched for each standard apart.
        self.cell_off()

    def set_cell(self, call: Call) -> None:
        aggregated = len(call.carriers) > 1
        if aggregated and self._model == "MT8820C":
            raise self.fault(tr("is an MT8820C, which has one carrier; carrier aggregation needs an MT8821C"))
        self.send(
            "CALLPROC ON",
            "FRAMETYPE TDD",
            "CHCODING " + ("RMC_DLUL_CA_PCC" if aggregated else "RMC"),
            f"TDDULDLCONF {call.tdd_configuration}",
            timeout_s=_SLOW_S,
        )
        for suffix, carrier in zip(_SUFFIXES, call.carriers, strict=False):
            channel = channel_number(call.band, carrier.hz)
            self.send(
                f"BAND{suffix} {call.band}", f"BANDWIDTH{suffix} {carrier.width_mhz}MHZ", f"DLCHAN{suffix} {channel}"
            )
            self.expect(tr("channel"), channel, self.link.query(f"ULCHAN{suffix}?"), 0)

    def set_uplink(self, call: Call) -> None:
        # The cell's P-Max would otherwise cap a device that is too strong, and hide the fault.
        self.send("MAXULPWR 33", *(["ULRMC_64QAM ENABLED"] if call.modulation == "64QAM" else []))
        for suffix, carrier in zip(_SUFFIXES, call.carriers, strict=False):
            self.send(
                f"ILVL{suffix} {call.expected_dbm - call.loss_db:.1f}",
                f"OLVL_EPRE{suffix} {self.options.downlink_level + call.loss_db:.1f}",
                # From block 0 any number fits, whatever the last allocation was.
                f"ULRB_START{suffix} 0",
                f"ULRMC_RB{suffix} {carrier.blocks}",
                f"ULRB_START{suffix} {carrier.first_block}",
                f"ULIMCS{suffix} {_SCHEMES[call.modulation]}",
            )

    def cell_on(self) -> None:
        self.send("LVL ON")

    def cell_off(self) -> None:
        self.switch_off("LVL OFF", "LVL?")

    def _state(self) -> float:
        return self.value(self.link.query("CALLSTAT?"))

    def attached(self) -> bool:
        return self._state() in (_REGISTERED, _CONNECTED)

    def in_call(self) -> bool:
        return self._state() == _CONNECTED

    def dial(self) -> None:
        self.send("CALLSA")

    def hang_up(self) -> None:
        self.send("CALLSO")

    def full_power(self, call: Call) -> None:
        self.send("TPCPAT ALL3")

    def measure_error_hz(self) -> float:
        self.send("MOD_MEAS ON", "MOD_AVG 20", "SWP", timeout_s=_SLOW_S)
        self.clock.wait_for(
            lambda: not self.value(*self.ask("SWP?")),
            _SLOW_S,
            0.1,
            lambda: tr("{name} did not finish its modulation measurement", name=self.name),
        )
        if status := self.value(self.link.query("MSTAT?")):
            raise InvalidMeasurement(
                tr(
                    "{name} cannot analyse the signal: its measurement status is {status:g}",
                    name=self.name,
                    status=status,
                )
            )
        return self.value(*self.ask("CARRFERR? HZ,AVG"))


DRIVER = AnritsuMt882x
