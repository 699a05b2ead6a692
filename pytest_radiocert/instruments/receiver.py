"""The measuring receiver (測定用受信機): a spectrum analyser with 6 dB filters and weighting detectors."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar, Final, Literal

from ..analysis.trace import Sweep, Trace
from ..config.model import Model
from ..config.quantities import quantity
from ..units import DBUV_AT_0_DBM as DBUV_AT_0_DBM
from .base import Instrument
from .swept import SweptOptions

#: The detector of a measuring receiver.
Weighting = Literal["peak", "quasi-peak", "average", "log-average"]

PEAK: Final = "peak"
QUASI_PEAK: Final = "quasi-peak"
#: The mean of the envelope, as a critically damped meter shows it at its highest. Over a span: each point's mean.
AVERAGE: Final = "average"
#: The envelope's logarithm through a video filter of `LOG_VIDEO_HZ`, at its highest.
LOG_AVERAGE: Final = "log-average"
LOG_VIDEO_HZ = 10.0
#: The shares of the time for which `apd` gives the level that is exceeded.
APD_SHARES = (0.1, 0.01, 0.001, 0.0001)
#: A time-domain scan watches about this much of the spectrum at once, in steps of a quarter of the bandwidth.
TIME_DOMAIN_HZ = 30e6


@dataclass(frozen=True, kw_only=True)
class Scan(Sweep):
    """A sweep with a 6 dB filter and a weighting. With a span of 0 it dwells on one frequency."""

    weighting: Weighting = PEAK


class Ranging(Model):
    #: Where each measurement starts. It is raised on an overload.
    attenuation: Annotated[float, quantity("dB", 0, 60)] = 10.0


class ReceiverOptions(Ranging, SweptOptions):
    #: Whether the unit has a time-domain scan. Without this key it is asked for its options.
    time_domain: bool | None = None


class Receiver(Instrument):
    """Levels are in dBµV at its own connector. Each method raises OverloadError."""

    role = "receiver"
    Options: ClassVar[type[Model]] = ReceiverOptions
    options: ReceiverOptions

    @property
    @abstractmethod
    def max_points(self) -> int: ...

    @abstractmethod
    def scan(self, scan: Scan) -> Trace:
        """One measurement, with the settings as read back."""

    @property
    def time_domain(self) -> bool:
        """Whether it has `scan_at_once`."""
        return False

    def scan_at_once(self, scan: Scan) -> Trace:
        """A time-domain scan, in which `time_s` is the dwell at every frequency. The receiver picks the points."""
        raise NotImplementedError

    @abstractmethod
    def apd(self, hz: float, time_s: float, attenuation_db: float) -> dict[float, float]:
        """The amplitude probability distribution in 1 MHz: the level exceeded for each of `APD_SHARES` of the time."""

    @staticmethod
    def standard_bandwidth_hz(hz: float) -> float:
        """The bandwidth at a frequency. 150 kHz and 30 MHz count to the band above them, and 1 GHz to the one below."""
        return 200.0 if hz < 150e3 else 9e3 if hz < 30e6 else 120e3 if hz <= 1e9 else 1e6
