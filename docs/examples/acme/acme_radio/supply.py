"""A driver for an imaginary SCPI supply."""

from pytest_radiocert.api import ScpiInstrument, Supply


class AcmeSupply(ScpiInstrument, Supply):
    models = r"PSU-\d+"  # held against the second field of *IDN?

    def on(self, volts: float, current_limit_a: float | None = None, hz: float | None = None) -> None:
        if current_limit_a:
            self.apply({"current": f":CURR {current_limit_a}"})
        # `apply` sends what is not in force already, and raises if the instrument queues an error.
        self.apply({"voltage": f":VOLT {volts}"})
        self.apply({"output": ":OUTP ON"})

    def off(self) -> None:
        self.switch_off(":OUTP OFF", ":OUTP?")

    def read_v(self) -> float:
        return self.value(*self.ask(":MEAS:VOLT?"))
