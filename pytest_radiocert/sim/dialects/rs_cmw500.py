"""An R&S CMW500 with one LTE cell of up to two carriers."""

import re
from collections.abc import Mapping
from typing import ClassVar

from ...instruments.call_box import Carrier
from ..call_box import SimulatedCallBox, channel_hz
from ..instrument import ScpiError, Setting, choice, command, flag, numeric
from ..scene.subscriber import Grant

_SET, _MEASURE = "CONFigure:LTE:SIGNaling[1]", "CONFigure:LTE:MEASurement[1]:MEValuation"
_MODULATIONS = {"QPSK": "QPSK", "Q16": "16QAM", "Q64": "64QAM"}


def _pattern(name: str, preset: str, pattern: str) -> Setting:
    def read(text: str) -> str:
        if not re.fullmatch(pattern, text := text.replace(" ", "").upper()):
            raise ScpiError(-224, "Illegal parameter value")
        return text

    return Setting(name, preset, read)


def _of_carrier(node: str, n: int) -> dict[str, Setting]:
    return {
        f"{_SET}{node}:BAND": choice(f"band{n}", "OB1", "OB42"),
        f"{_SET}:CELL:BANDwidth{node}:DL": choice(f"width{n}", "B100", "B050", "B150", "B200"),
        f"{_SET}:RFSettings{node}:CHANnel:DL": numeric(f"channel{n}", 300, 0, 70000),
        # In TDD both directions share the channel.
        f"{_SET}:RFSettings{node}:CHANnel:UL": numeric(f"channel{n}", 300, 0, 70000),
        f"{_SET}:RFSettings{node}:EATTenuation:INPut": numeric(f"input_loss{n}", 0, -50, 90),
        f"{_SET}:RFSettings{node}:EATTenuation:OUTPut[1]": numeric(f"output_loss{n}", 0, -50, 90),
        f"{_SET}:RFSettings{node}:ENPMode": choice(f"expected{n}", "ULPC", "MANual"),
        f"{_SET}:CELL{node}:ULSupport:QAM64:ENABle": flag(f"qam64_{n}", False),
        f"{_SET}:DL{node}:RSEPre:LEVel": numeric(f"downlink{n}", -85, -160, 0),
        f"{_SET}:UL{node}:PMAX": numeric(f"most{n}", 23, -30, 33),
        f"{_SET}:UL{node}:PUSCh:TPC:SET": choice(f"power{n}", "CLOop", "MAXPower", "MINPower"),
        f"{_SET}:CONNection{node}:STYPe": choice(f"scheduling{n}", "RMC", "UDCHannels"),
        f"{_SET}:CONNection{node}:UDCHannels:UL": _pattern(f"uplink{n}", "25,0,QPSK,5", r"\d+,\d+,(QPSK|Q16|Q64),\d+"),
    }


class RsCmw500(SimulatedCallBox):
    identity = ("Rohde&Schwarz", "CMW", "3.8.10")
    error_format = '{:d},"{}"'
    settings: ClassVar[Mapping[str, Setting]] = {
        **_of_carrier("[:PCC]", 0),
        **_of_carrier(":SCC[1]", 1),
        f"{_SET}[:PCC]:DMODe": choice("duplex", "FDD", "TDD"),
        f"{_SET}:CELL[:PCC]:ULDL": numeric("configuration", 1, 0, 6),
        f"{_SET}:SCC[1]:UUL": flag("second_uplink", False),
        f"{_SET}:SCC:AMODe": choice("activation", "MANual", "AUTO"),
        "SOURce:LTE:SIGNaling[1]:CELL:STATe": flag("cell", False),
        "ROUTe:LTE:MEASurement[1]:SCENario:CSPath": _pattern("master", "", r"'LTESIG1'(,'SETA')?"),
        f"{_SET}:CAGGregation:SET": _pattern("sets", "INV", r"(PCC,SCC1|INV,INV)(,INV){6}"),
        f"{_SET}:RFSettings[:PCC]:FOFFset:UL": numeric("uplink_offset", 0, -100e3, 100e3),
        f"{_SET}:RFSettings[:PCC]:FOFFset:DL": numeric("downlink_offset", 0, -100e3, 100e3),
        f"{_MEASURE}:REPetition": choice("repetition", "SINGleshot", "CONTinuous"),
        f"{_MEASURE}:MSUBframes": _pattern("subframes", "0,1,0", r"\d+,\d+,\d+"),
        f"{_MEASURE}:SCOunt:MODulation": numeric("count", 20, 1, 1000),
    }
    _result: str | None = None

    def changed(self, name: str) -> None:
        if name.startswith("band") and self.state[name] == "OB42" and self.state["duplex"] != "TDD":
            self.state[name] = "OB1"
            raise ScpiError(-221, "Settings conflict")
        state = self.state
        if name.startswith("uplink") and name[-1].isdigit() and "Q64" in state[name] and not state[f"qam64_{name[-1]}"]:
            state[name] = "25,0,QPSK,5"
            raise ScpiError(-221, "Settings conflict")
        if name == "master" and "SETA" in state[name] and not state["sets"].startswith("PCC"):
            raise ScpiError(-221, "Settings conflict")
        super().changed(name)

    def granted(self, since_s: float) -> Grant:
        state, carriers = self.state, []
        numbers = range(2 if state["second_uplink"] and state["activation"] == "AUTO" else 1)
        for n in numbers:
            width_mhz = int(state[f"width{n}"][1:]) // 10
            blocks, first = map(int, state[f"uplink{n}"].split(",")[:2])
            if state[f"scheduling{n}"] == "RMC":
                blocks, first = 5 * width_mhz, 0
            if first + blocks > 5 * width_mhz:
                raise ScpiError(-221, "Settings conflict")
            hz = channel_hz(int(state[f"band{n}"][2:]), state[f"channel{n}"])
            carriers.append(Carrier(hz, width_mhz, first, blocks))
        modulation = _MODULATIONS[state["uplink0"].split(",")[2]]
        full_power = all(state[f"power{n}"] == "MAXP" for n in numbers)
        return Grant(tuple(carriers), modulation, int(state["configuration"]), full_power, state["most0"], since_s)

    def downlink_dbm(self) -> float:
        return float(self.state["downlink0"] + self.state["output_loss0"])

    @command("SOURce:LTE:SIGNaling[1]:CELL:STATe:ALL?")
    def cell_state(self, argument: str) -> str:
        return "ON,ADJ" if self.state["cell"] else "OFF,ADJ"

    @command("FETCh:LTE:SIGNaling[1]:PSWitched:STATe?")
    def call_state(self, argument: str) -> str:
        return "CEST" if self.in_call else "ATT" if self.attached else "ON" if self.state["cell"] else "OFF"

    @command("FETCh:LTE:SIGNaling[1]:SCC[1]:STATe?")
    def second_carrier_state(self, argument: str) -> str:
        return "MAC" if self.in_call and self.state["activation"] == "AUTO" else "OFF"

    @command("CALL:LTE:SIGNaling[1]:PSWitched:ACTion")
    def call(self, argument: str) -> None:
        action = choice("action", "CONNect", "DISConnect").read(argument)
        (self.dial if action == "CONN" else self.hang_up)(argument)

    @command("INITiate:LTE:MEASurement[1]:MEValuation")
    def measure(self, argument: str) -> None:
        in_uplink = self.state["master"] and self.state["subframes"].endswith(",2")
        error_hz = self.analyse() if in_uplink else None
        # Only the frequency error is worked out. Reliability 8 is a failure to synchronise.
        fields = ["8", *["INV"] * 18] if error_hz is None else ["0", *["NCAP"] * 14, f"{error_hz:E}", *["NCAP"] * 3]
        self._result = ",".join(fields)

    @command("FETCh:LTE:MEASurement[1]:MEValuation:STATe?")
    def measurement_state(self, argument: str) -> str:
        return "RDY" if self._result else "OFF"

    @command("FETCh:LTE:MEASurement[1]:MEValuation:MODulation:AVERage?")
    def modulation_results(self, argument: str) -> str:
        return self._result or ",".join(["0", *["NAV"] * 18])


DIALECT = RsCmw500
