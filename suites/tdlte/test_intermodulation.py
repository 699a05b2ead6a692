import numpy as np
import pytest

from pytest_radiocert.analysis.trace import SAMPLE, Sweep
from pytest_radiocert.plan import Tone
from pytest_radiocert.record.figures import Figure
from pytest_radiocert.units import dbm

from . import limits
from .plan import INTERFERER_DB, coupler_port
from .power import burst_power_w
from .sweeps import channel_sum
from .uplink import FRAME_S

#: The port's reflection and the coupler's leakage bring the interferer to the analyser no weaker than this.
_ISOLATION_DB = 40.0


@pytest.mark.item("送信相互変調特性", "Transmit intermodulation", clause="8")
def test_intermodulation(dut, uplink, voltage, ports, terminal, generator, record):
    [analyzer] = terminal.transmit(uplink, ports)
    carrier_hz, layout = uplink.channel.hz, uplink.channel.layout
    interferer_dbm = dbm(burst_power_w(terminal, uplink, analyzer)) - INTERFERER_DB  # 8.4.3
    pc, carrier = channel_sum(analyzer, dut.method, uplink, carrier_hz, layout.width_hz)  # 8.4.2
    products = []
    for side in (1, -1):
        for widths, limit in limits.INTERMODULATION.items():
            offset_hz = side * widths * layout.width_hz
            interferer = Tone(carrier_hz - offset_hz, interferer_dbm)  # 8.4.4, 8.4.6
            generator.emit(interferer, port=coupler_port(analyzer.port))
            product, trace = channel_sum(analyzer, dut.method, uplink, carrier_hz + offset_hz, layout.occupied_hz)
            products.append((offset_hz, product - pc, limit, trace, missing(analyzer, interferer)))  # 8.5
    terminal.confirm(uplink, [analyzer])
    for offset_hz, ratio_db, limit, trace, doubt in products:
        record.judge(
            "intermodulation",
            ratio_db,
            limit,
            at_hz=carrier_hz + offset_hz,
            figure=Figure(traces=(carrier, trace)),
            conditions={"offset": f"{offset_hz / 1e6:+g} MHz"},
            doubt=None if ratio_db > record.limit(limit).upper else doubt,
        )
    assert record.passed


def missing(analyzer, interferer):
    """With no interferer at the port, any transmitter would pass. Between the bursts nothing else is there."""
    sweep = Sweep(center_hz=interferer.hz, span_hz=0, rbw_hz=30e3, detector=SAMPLE, points=401, time_s=2 * FRAME_S)
    seen_dbm = float(np.percentile(analyzer.sweep(sweep).levels, 25))
    if seen_dbm >= interferer.dbm - _ISOLATION_DB:
        return None
    return f"the interferer of {interferer.dbm:.1f} dBm shows as only {seen_dbm:.1f} dBm; check the generator's cable"
