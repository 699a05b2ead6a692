import numpy as np
import pytest

from pytest_radiocert.api.measuring import SAMPLE, Sweep
from pytest_radiocert.api.planning import Tone
from pytest_radiocert.api.recording import tr

from . import limits
from .plan.cases import INTERFERER_DB, coupler_port
from .plan.uplink import FRAME_S
from .steps.neighbour_ratio import Reference
from .steps.power import reference_dbm

#: The port's reflection and the coupler's leakage bring the interferer to the analyser no weaker than this.
_ISOLATION_DB = 40.0


@pytest.mark.item("送信相互変調特性", "Transmit intermodulation", clause="8")
def test_intermodulation(uplink, voltage, ports, terminal, generator, record):
    [analyzer] = terminal.transmit_for_emissions(uplink, ports)
    interferer_dbm = reference_dbm(terminal, uplink, analyzer) - INTERFERER_DB  # 8.4.3
    carrier, products = Reference(terminal, analyzer, uplink), []  # 8.4.2
    for side in (1, -1):
        for widths, limit in limits.INTERMODULATION.items():
            offset_hz = side * widths * uplink.channel.layout.width_hz
            interferer = Tone(uplink.channel.hz - offset_hz, interferer_dbm)  # 8.4.4, 8.4.6
            generator.emit(interferer, port=coupler_port(analyzer.port))
            ratio = carrier.ratio(offset_hz, record.limit(limit))  # 8.4.5, 8.4.7
            products.append((ratio, limit, missing(analyzer, interferer)))
    terminal.confirm(uplink, [analyzer])
    for ratio, limit, absent in products:
        in_force = record.limit(limit)
        doubt = absent if in_force.admits(ratio.db) else ratio.noise_doubt(in_force.upper)
        record.judge("intermodulation", ratio.db, limit, doubt=doubt, **ratio.details)
    assert record.passed


def missing(analyzer, interferer):
    """With no interferer at the port, any transmitter would pass. Between the bursts nothing else is there."""
    sweep = Sweep(center_hz=interferer.hz, span_hz=0, rbw_hz=30e3, detector=SAMPLE, points=401, time_s=2 * FRAME_S)
    seen_dbm = float(np.percentile(analyzer.sweep(sweep).levels, 25))
    if seen_dbm >= interferer.dbm - _ISOLATION_DB:
        return None
    return tr(
        "the interferer of {dbm:.1f} dBm shows as only {seen_dbm:.1f} dBm; check the generator's cable",
        dbm=interferer.dbm,
        seen_dbm=seen_dbm,
    )
