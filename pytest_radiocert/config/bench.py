"""bench.toml: the instruments, and the paths between them and the device."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, PlainValidator, StringConstraints, ValidationInfo, model_validator

from ..analysis.correction import Correction
from ..errors import InputError
from ..formats.pictures import read_picture
from ..messages import tr
from .calibration import Accessory, Calibrated
from .model import Model, Source, WrongKey
from .quantities import Celsius, Corrections, Dbm, HertzRange, Line, Ohms, Percent, Ppm, Text, quantity
from .sample import Sample
from .site import SiteEntry
from .uncertainty import Uncertainty

#: As `bench`, the built-in bench. As `visa_library`, this file's instruments on the simulator.
SIMULATED = "sim"


def _picture(name: object, info: ValidationInfo) -> Path:
    assert isinstance(info.context, Source)
    path = info.context.find(str(name).strip())
    try:
        read_picture(path)
    except InputError as error:
        raise ValueError(tr("but {error}", error=error)) from None
    return path


class Lab(Model):
    name: Text = ""
    address: Text = ""
    operator: Text = ""
    #: The laboratory's own number for the record.
    record_number: Text = ""
    logo: Annotated[Path, PlainValidator(_picture, str)] | None = None


class Room(Model):
    temperature: Celsius
    humidity: Percent


class InstrumentEntry(Calibrated):
    """The keys that every instrument has. Its driver checks the others."""

    model_config = ConfigDict(extra="allow")

    driver: str
    resource: Line | None = None
    timeout: Annotated[float, quantity("s", 0.01, 3600)] = 10.0
    frequency_range: HertzRange | None = None
    max_input: Dbm | None = None
    reference_accuracy: Ppm | None = None
    #: Settings in the instrument that are not neutral on purpose, such as an external gain, each with its value.
    meant: dict[str, str | bool | float] = Field(default_factory=dict)
    # These five are for a serial port. The driver has the defaults.
    baud_rate: int | None = Field(default=None, gt=0)
    data_bits: Literal[7, 8] | None = None
    parity: Literal["none", "even", "odd"] | None = None
    stop_bits: Literal[1, 2] | None = None
    flow_control: Literal["none", "xon-xoff", "rts-cts", "dtr-dsr"] | None = None


class PathEntry(Accessory):
    """A signal path, named `<from>_to_<to>`. It is permanent unless a switch or the operator closes it."""

    loss: Corrections
    gain: Corrections = Correction()
    #: A transducer's factor, which turns the dBµV at its connector into `unit`.
    factor: Corrections | None = None
    unit: Literal["dBµV", "dBµA", "dBµV/m", "dBµA/m"] | None = None
    close: Annotated[str, StringConstraints(pattern=r"^\(@[0-9!:, ]+\)$")] | None = None
    switch: str = "switch"
    manual: bool = False
    impedance: Ohms = 50.0

    @model_validator(mode="after")
    def _loss_is_positive(self) -> Self:
        # A loss written as S21, with its minus sign, would make every emission read low.
        if self.loss.fixed_db < 0 or any(table.values_db.mean() < 0 for table in self.loss.tables):
            raise WrongKey(
                "loss", tr("found a negative loss ({loss}); write a loss as positive, a gain as `gain`", loss=self.loss)
            )
        return self

    def net_loss_db(self, hz: float) -> float:
        """The loss less the gain. It raises outside a table."""
        return self.loss.at(hz) - self.gain.at(hz)


class BenchFile(Model):
    """The bench file, as it was read and checked."""

    format: Literal[1] = 1
    name: Text
    visa_library: str = "@py"
    lab: Lab = Field(default_factory=Lab)
    room: Room | None = None
    sample: Sample = Field(default_factory=Sample)
    site: SiteEntry | None = None
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    instruments: dict[str, InstrumentEntry] = Field(default_factory=dict)
    paths: dict[str, PathEntry] = Field(default_factory=dict)

    @property
    def on_simulator(self) -> bool:
        """Whether the package's own simulator stands in for the instruments and the device."""
        return self.visa_library == SIMULATED

    @property
    def simulated(self) -> bool:
        """Also true of a user's own pyvisa-sim file."""
        return self.on_simulator or self.visa_library.endswith("@sim")

    @model_validator(mode="after")
    def _paths_are_whole(self) -> Self:
        for name, path in self.paths.items():
            if name.count("_to_") != 1:
                raise WrongKey(f"paths.{name}", tr("expected a name such as output_to_analyzer"))
            if path.close and path.switch not in self.instruments:
                raise WrongKey(
                    f"paths.{name}.close", tr("there is no [instruments.{switch}] to close it", switch=path.switch)
                )
        return self
