"""An Anritsu MG3710A. It starts in its Native language, and plays only a pattern that has been loaded."""

import re
from collections.abc import Mapping
from typing import ClassVar

from ..generator import SimulatedGenerator
from ..instrument import ScpiError, Setting, choice, command, flag, numeric


def _file(argument: str) -> str:
    if not (match := re.fullmatch(r"""(["'])(.*)\1, ?\1(.*)\1""", argument)):
        raise ScpiError(-151, "Invalid string data")
    return f"{match[2]}/{match[3]}".replace(match[1] * 2, match[1])


class AnritsuMg3710a(SimulatedGenerator):
    identity = ("ANRITSU", "MG3710A", "5.00.00")
    settings: ClassVar[Mapping[str, Setting]] = {
        "[SOURce[1]:]FREQuency[:CW]": numeric("frequency", 1e9, 9e3, 6e9),
        "[SOURce[1]:]POWer[:LEVel]": numeric("level", -144, -144, 30),
        "UNIT[1]:POWer": choice("unit", "DBM"),
        "OUTPut[1][:STATe]": flag("output", False),
        "OUTPut[1]:MODulation[:STATe]": flag("modulation", False),
        "[SOURce[1]:]RADio:ARB[:STATe]": flag("arb", False),
    }
    native = True
    loaded: tuple[str, ...] = ()

    def preset(self) -> None:
        super().preset()
        self.state["file"] = ""

    def answer(self, line: str) -> bytes | None:
        if self.native and line.startswith(":"):
            self.errors.append((-113, "Undefined header"))
            return None
        return super().answer(line)

    @command("SYSTem:LANGuage")
    def language(self, argument: str) -> None:
        self.native = argument.upper() != "SCPI"

    @command("MMEMory[1]:LOAD:WAVeform:WMA")
    def load_pattern(self, argument: str) -> None:
        self.load(_file(argument))
        self.loaded += (_file(argument),)

    @command("[SOURce[1]:]RADio:ARB:WMA:WAVeform")
    def select_pattern(self, argument: str) -> None:
        if _file(argument) not in self.loaded:
            raise ScpiError(-256, "File name not found")
        self.state["file"] = _file(argument)


DIALECT = AnritsuMg3710a
