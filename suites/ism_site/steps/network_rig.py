"""Equipment on the network analyser, which the operator calibrates and connects."""

import numpy as np

from pytest_radiocert.api.instruments import NetworkAnalyzer, Receiver, Scan, Stimulus
from pytest_radiocert.api.measuring import Bench, InvalidMeasurement
from pytest_radiocert.api.recording import tr

from ..plan.characteristics import Form
from ..plan.declared_equipment import Equipment
from ..plan.method_tables import VSWR_ATTENUATION_DB
from ..theory.networks import Complex
from .series import Series

NETWORK_ANALYZER = "network_analyzer"
_IN_ITS_JIG = tr("it in its jig, between ports 1 and 2")
_CONNECTIONS = {
    "impedance": tr(
        "port 1 to its equipment port (in common mode for an AAN), with 50 Ω on its receiver port. An AMN "
        "must be off the mains"
    ),
    "isolation": tr("port 1 to its mains port, which must be off the mains, and port 2 to its receiver port"),
    "conversion_loss": tr("its equipment port to the LCL probe, between ports 1 and 2"),
    "division_factor": tr(
        "it so that S21 is its receiver port's voltage over its equipment port's common-mode voltage"
    ),
    "s11": _IN_ITS_JIG,
    "s21": _IN_ITS_JIG,
} | dict.fromkeys(VSWR_ATTENUATION_DB, tr("port 1 to its RF input, in place of the cable that is there"))
#: Low enough for a receiver with no attenuation.
_RECEIVER_DBM = -30.0


def measure(bench: Bench, equipment: Equipment, key: str, start_hz: float, stop_hz: float) -> Series:
    """The characteristic that is declared as "measure" under a key."""
    form: Form = getattr(equipment, key).form
    assert form.parameter
    tuned = key in VSWR_ATTENUATION_DB
    # Steps of 10 kHz from 150 kHz meet every frequency of 表8.
    points = 51 if tuned else round((stop_hz - start_hz) / (10e3 if start_hz < 30e6 else 1e6)) + 1
    level_dbm = _RECEIVER_DBM if tuned else 0.0
    stimulus = Stimulus(
        start_hz=start_hz, stop_hz=stop_hz, points=points, parameter=form.parameter, level_dbm=level_dbm, log=tuned
    )
    analyzer = bench.instrument(NETWORK_ANALYZER, NetworkAnalyzer)
    try:
        _calibrate(bench, analyzer, stimulus)
        text = tr('RF is off. For "{name}", connect {connections}.', name=equipment.name, connections=_CONNECTIONS[key])
        bench.operator.instruct("connect_equipment", text, equipment=equipment, key=key)
        s = _on_tune(bench, analyzer, stimulus, VSWR_ATTENUATION_DB[key]) if tuned else analyzer.sweep(stimulus)
    finally:
        analyzer.off()
    return Series(stimulus.axis_hz(), form.convert(s, 50.0))


def _calibrate(bench: Bench, analyzer: NetworkAnalyzer, stimulus: Stimulus) -> None:
    analyzer.set_up(stimulus)
    # Otherwise the calibration for the last jig would count for this one.
    analyzer.drop_correction()
    text = tr(
        "Calibrate the network analyser for {parameter} as it is set, up to the equipment's terminals.",
        parameter=stimulus.parameter,
    )
    bench.operator.instruct("calibrate_network", text)
    analyzer.off()
    if not analyzer.corrected():
        raise InvalidMeasurement(tr("the network analyser has no calibration switched on"))


def _on_tune(bench: Bench, analyzer: NetworkAnalyzer, stimulus: Stimulus, attenuation_db: float) -> Complex:
    """A receiver's match follows its preselector, so each point is taken from a sweep with the receiver tuned to it."""
    receiver, points = bench.instrument("receiver", Receiver), []
    for index, hz in enumerate(stimulus.axis_hz().round().tolist()):
        receiver.scan(
            Scan(
                center_hz=hz,
                span_hz=0,
                rbw_hz=Receiver.standard_bandwidth_hz(hz),
                points=101,
                time_s=0.05,
                attenuation_db=attenuation_db,
                reference_dbm=attenuation_db - 10,
            )
        )
        points.append(analyzer.sweep(stimulus)[index])
    return np.array(points)
