"""An Anritsu MT8821C with one LTE cell of up to two carriers."""

from collections.abc import Mapping
from typing import ClassVar

from ...instruments.call_box import Carrier
from ..call_box import SimulatedCallBox, channel_hz
from ..instrument import ScpiError, Setting, choice, command, numeric
from ..scene.subscriber import Grant

_NO_SIGNAL, _NOT_MEASURED = 4, 9


def _of_carrier(suffix: str, n: int) -> dict[str, Setting]:
    return {
        f"BAND{suffix}": numeric(f"band{n}", 1, 1, 255),
        f"BANDWIDTH{suffix}": choice(f"width{n}", "5MHZ", "10MHZ", "15MHZ", "20MHZ"),
        f"DLCHAN{suffix}": numeric(f"channel{n}", 300, 0, 70000),
        # In TDD both directions share the channel.
        f"ULCHAN{suffix}": numeric(f"channel{n}", 300, 0, 70000),
        f"ILVL{suffix}": numeric(f"input{n}", -1, -60, 35),
        f"OLVL_EPRE{suffix}": numeric(f"downlink{n}", -85, -160, -30),
        f"ULRMC_RB{suffix}": numeric(f"blocks{n}", 25, 0, 100),
        f"ULRB_START{suffix}": numeric(f"first{n}", 0, 0, 99),
        f"ULIMCS{suffix}": numeric(f"scheme{n}", 5, 0, 28),
    }


class AnritsuMt882x(SimulatedCallBox):
    identity = ("ANRITSU", "MT8821C", "30.70")
    settings: ClassVar[Mapping[str, Setting]] = {
        **_of_carrier("", 0),
        **_of_carrier("_SCC1", 1),
        "STDSEL": choice("standard", "LTE"),
        "CALLPROC": choice("signalling", "OFF", "ON"),
        "FRAMETYPE": choice("duplex", "FDD", "TDD"),
        "CHCODING": choice("coding", "RMC", "RMC_DLUL_CA_PCC"),
        "TDDULDLCONF": numeric("configuration", 1, 0, 6),
        "EXTLOSSW": choice("loss_table", "OFF", "ON", "COMMON"),
        "DLEXTLOSSW": choice("downlink_loss", "OFF", "ON"),
        "ULEXTLOSSW": choice("uplink_loss", "OFF", "ON"),
        "AWGNLVL": choice("noise", "OFF", "ON"),
        "MAXULPWR": numeric("most", 23, -30, 33),
        "ULRMC_64QAM": choice("qam64", "DISABLED", "ENABLED"),
        "TPCPAT": choice("power", "AUTO", "ALL3"),
        "LVL": choice("level", "OFF", "ON"),
        "MOD_MEAS": choice("analysis", "OFF", "ON"),
        "MOD_AVG": numeric("count", 1, 1, 9999),
    }
    _status, _error_hz = _NOT_MEASURED, 0.0

    def preset(self) -> None:
        super().preset()
        self.state["cell"] = False

    def changed(self, name: str) -> None:
        state = self.state
        state["cell"] = (state["level"], state["signalling"], state["duplex"]) == ("ON", "ON", "TDD")
        super().changed(name)

    def granted(self, since_s: float) -> Grant:
        state, carriers = self.state, []
        for n in range(1 if state["coding"] == "RMC" else 2):
            width_mhz, first, blocks = int(state[f"width{n}"][:-3]), int(state[f"first{n}"]), int(state[f"blocks{n}"])
            if first + blocks > 5 * width_mhz:
                raise ScpiError(-221, "Settings conflict")
            carriers.append(Carrier(channel_hz(int(state[f"band{n}"]), state[f"channel{n}"]), width_mhz, first, blocks))
        high = "64QAM" if state["scheme0"] > 20 and state["qam64"] == "ENABLED" else "16QAM"
        modulation, full_power = "QPSK" if state["scheme0"] <= 10 else high, state["power"] == "ALL3"
        return Grant(tuple(carriers), modulation, int(state["configuration"]), full_power, state["most"], since_s)

    def downlink_dbm(self) -> float:
        return float(self.state["downlink0"])

    @command("*ESR?")
    def event_status(self, argument: str) -> int:
        events = super().event_status(argument)
        self.errors.clear()
        return events

    @command("CALLSTAT?")
    def call_state(self, argument: str) -> int:
        return 6 if self.in_call else 2 if self.attached else 1 if self.state["signalling"] == "ON" else 0

    @command("CALLSA")
    def start_call(self, argument: str) -> None:
        self.dial(argument)

    @command("CALLSO")
    def end_call(self, argument: str) -> None:
        self.hang_up(argument)

    @command("SWP")
    def measure(self, argument: str) -> None:
        error_hz = self.analyse() if self.state["analysis"] == "ON" else None
        self._status, self._error_hz = (_NO_SIGNAL, 0.0) if error_hz is None else (0, error_hz)

    @command("SWP?")
    def measuring(self, argument: str) -> int:
        return 0

    @command("MSTAT?")
    def measurement_status(self, argument: str) -> int:
        return self._status

    @command("CARRFERR?")
    def frequency_error(self, argument: str) -> str:
        choice("result", "HZ,AVG").read(argument)
        return f"{self._error_hz:.1f}"


DIALECT = AnritsuMt882x
