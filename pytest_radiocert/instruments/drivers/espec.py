"""ESPEC climate chambers. The protocol is not SCPI: every command gets a reply, and a pause must follow it."""

from typing import Any

from ...errors import BenchError, LinkError
from ...messages import tr
from ..base import Identity
from ..roles import Chamber

_QUERY_PAUSE_S, _SETTING_PAUSE_S = 0.2, 0.5


class Espec(Chamber):
    line_end = "\r\n"
    unconfirmed = ("that the pause belongs between a reply and the next command",)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._ready_at = 0.0

    def identify(self) -> Identity:
        reply = self._say("ROM?")
        self.link.probe = ("ROM?", reply)
        controller, _, version = reply.partition(" ")
        return Identity("ESPEC", controller, "", version.strip())

    def hold(self, celsius: float, humidity_percent: float | None) -> None:
        self._say(f"TEMP, S{celsius:.1f}")
        if humidity_percent is not None:
            self._say(f"HUMI, S{humidity_percent:.0f}")
        elif self.read()[1] is not None:
            # A chamber without humidity control refuses even to switch it off.
            self._say("HUMI,SOFF")
        self._say("MODE,CONSTANT")

    def read(self) -> tuple[float, float | None]:
        try:
            reply = self._say("MON?")
        except LinkError:
            # A soak asks hundreds of times, and one lost reply should not cost its hours.
            reply = self._say("MON?")
        try:
            celsius, humidity, _, alarms = (field.strip() for field in reply.split(","))
            if int(alarms):
                raise BenchError(tr("{name} has an alarm: {value}", name=self.name, value=self._say("ALARM?")))
            return float(celsius), float(humidity) if humidity else None
        except ValueError:
            raise BenchError(tr('{name} answered "{reply}" to MON?', name=self.name, reply=reply[:60])) from None

    def standby(self) -> None:
        try:
            self._say("MODE,STANDBY")
        except BenchError:
            # The connection may have died unnoticed. If no reply comes, the command must still go out.
            self.clock.sleep(_SETTING_PAUSE_S)
            if self.link.broken:
                self.link.write("MODE,STANDBY")
                self._ready_at = self.clock.now() + _SETTING_PAUSE_S
            self._say("MODE,STANDBY")

    def _say(self, command: str) -> str:
        self.clock.sleep(self._ready_at - self.clock.now())
        if self.link.broken:
            self.link.synchronise()
            self.clock.sleep(_QUERY_PAUSE_S)
        try:
            reply = self.link.query(command)
        finally:
            self._ready_at = self.clock.now() + (_QUERY_PAUSE_S if "?" in command else _SETTING_PAUSE_S)
        if reply.startswith("NA:") or ("?" not in command and not reply.startswith("OK:")):
            raise BenchError(
                tr('{name} answered "{reply}" to {command}', name=self.name, reply=reply[:60], command=command)
            )
        return reply


DRIVER = Espec
