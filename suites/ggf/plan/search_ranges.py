"""The frequency ranges of the searches (五 2(4), 2(6), 六 2(6), 2(8), 十一 2(2))."""

from pytest_radiocert.api.emissions import Bands, SearchBand

from ..declaration import GapFiller
from .signals import ALONE, Channel, Company

#: The out-of-band domain lies between these offsets from the carrier (五 注3).
IN_BAND_HZ, OUT_OF_BAND_HZ = 3e6, 15e6


def _stop_hz(channel: Channel) -> float:
    # The method stops at five times the carrier, which on a low channel is under 3 GHz, so 3 GHz is the least.
    # The fifth harmonic is 5 × 6 MHz wide, and all of it is taken in.
    return max(3e9, 5 * (channel.hz + IN_BAND_HZ))


def unwanted_range(dut: GapFiller, channel: Channel, company: Company = ALONE) -> tuple[float, float]:
    """五 注2, 六 注2. The second signal of 六 4(8) may lie higher still, and the search must see what it leaves."""
    return 5e6 if dut.shared_cable else 30e6, max(_stop_hz(channel), (company.second_hz or 0) + 5e6)


def unwanted_bands(dut: GapFiller, channel: Channel, company: Company = ALONE) -> list[SearchBand]:
    start_hz, stop_hz = unwanted_range(dut, channel, company)
    # 六 2(7) measures with 100 kHz what 六 2(6) found with 10 kHz, so the search must bound 100 kHz.
    low = SearchBand(start_hz, 30e6, 10e3, mean_rbw_hz=100e3, reference_hz=100e3)
    bands = [low, SearchBand(30e6, 1e9, 100e3), SearchBand(1e9, stop_hz, 1e6)]
    return Bands(bands).without(channel.hz - OUT_OF_BAND_HZ, channel.hz + OUT_OF_BAND_HZ)  # 注1


def secondary_range(dut: GapFiller, channel: Channel) -> tuple[float, float]:
    """十一 注1. Unlike 六, 八 and 十, this chapter makes no exception for a link that carries only the broadcast."""
    return 5e6 if dut.cable_tv else 30e6, _stop_hz(channel)


def secondary_bands(dut: GapFiller, channel: Channel) -> list[SearchBand]:
    start_hz, stop_hz = secondary_range(dut, channel)
    return [SearchBand(start_hz, 1e9, 100e3), SearchBand(1e9, stop_hz, 1e6)]
