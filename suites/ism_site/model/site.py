"""The simulated site, networks and receiver."""

import math
from collections.abc import Callable

import numpy as np

from pytest_radiocert.api.measuring import Array
from pytest_radiocert.api.simulating import DeviceModel, Signal, Traits, World

from ..declaration import Facility
from ..plan.declared_equipment import Aan, Amn, Antenna, Equipment
from ..plan.method_tables import CONVERSION_LOSS_DB, VSWR_ATTENUATION_DB
from ..plan.site_readings import DIRECT
from ..plan.surveys import Placement, Survey
from ..theory import networks, site_theory
from ..theory.networks import Complex

#: How far behind the test volume the reflecting wall stands.
_WALL_M = 1.0
#: The characteristic impedance of a CMAD's jig, in which its S-parameters are stated.
_JIG_OHM = 270.0


def _amplitude(db: float | Array) -> Array:
    return np.asarray(10 ** (np.asarray(db) / 20))


class SimulatedFacility(DeviceModel):
    def __init__(self, dut: Facility) -> None:
        super().__init__()
        self._true = true = dut.simulation
        conversions = dut.receiver.conversions if dut.receiver else ()
        self.receiver_traits = Traits(
            gain_error_db=true.receiver_gain_error,
            tuning_error=true.receiver_tuning_error / 100,
            bandwidth_ratio=true.receiver_bandwidth_ratio,
            discharge_ratio=true.receiver_discharge_ratio,
            meter_ratio=true.receiver_meter_ratio,
            noise_dbm_per_hz=true.receiver_noise_figure - 174,
            if_hz=conversions[0].intermediate if conversions else None,
            if_rejection_db=true.receiver_if_rejection,
            image_rejection_db=true.receiver_image_rejection,
        )
        self._between: Callable[[Array], Complex] = lambda hz: np.zeros(len(hz), complex)

    def attach(self, world: World) -> None:
        super().attach(world)
        world.topics |= {"connect_equipment": self._connect, "site_cables": self._cable, "site_antennas": self._place}

    def scattering(self, parameter: str, hz: Array) -> Complex:
        """What the network analyser sees of whatever the operator last connected."""
        return self._between(hz)

    def emit(self, port: str) -> list[Signal]:
        signals = self.world.arriving("input")
        gains = np.abs(self._between(np.array([signal.hz for signal in signals]))) ** 2
        return [signal.scaled(gain) for signal, gain in zip(signals, gains.tolist(), strict=True) if gain]

    def _connect(self, equipment: Equipment, key: str) -> None:
        self._between = lambda hz: self._network(equipment, key, hz).astype(complex)

    def _cable(self, survey: Survey, cabling: str) -> None:
        through = _amplitude(-survey.attenuator_db) if cabling == DIRECT else 0
        self._between = lambda hz: np.full(len(hz), through, complex)

    def _place(self, survey: Survey, placement: Placement, step: int) -> None:
        self._between = lambda hz: self._across(survey, placement, step, hz)

    def _network(self, equipment: Equipment, key: str, hz: Array) -> Complex | Array:
        true, jw = self._true, 2j * math.pi * hz
        if key in VSWR_ATTENUATION_DB:
            # What the mixer reflects passes the attenuator twice.
            mixer = (true.receiver_vswr - 1) / (true.receiver_vswr + 1)
            return np.full(len(hz), mixer * _amplitude(-2 * VSWR_ATTENUATION_DB[key]))
        if isinstance(equipment, Amn):
            if key == "isolation":
                # The mains filter improves with frequency, until stray capacitance takes over.
                return _amplitude(-true.amn_isolation) * (150e3 / hz + hz / 60e6)
            return networks.reflection(networks.amn_impedance_ohm(hz, true.amn_inductance) + jw * 20e-9)
        if isinstance(equipment, Aan):
            if key == "conversion_loss":
                lcl_db = networks.conversion_loss_db(hz, CONVERSION_LOSS_DB[equipment.category])
                return _amplitude(true.aan_imbalance - lcl_db)
            if key == "division_factor":
                return np.full(len(hz), 50 / true.aan_resistance)
            siemens = 1 / true.aan_resistance + 1 / (jw * 2e-3) + jw * 5e-12
            return networks.reflection(np.asarray(1 / siemens, complex))
        # Ferrite is a series impedance that falls with frequency, behind the clamp's own short, lossy line.
        series_ohm = true.cmad_resistance * (hz / 30e6) ** -0.1
        if key == "s21":
            return np.asarray(2 * _JIG_OHM / (series_ohm + 2 * _JIG_OHM))
        return np.asarray(series_ohm / (series_ohm + 2 * _JIG_OHM) * 0.83 * (hz / 30e6) ** -0.16)

    def _across(self, survey: Survey, placement: Placement, step: int, hz: Array) -> Complex:
        """S21 from cable to cable: the ideal site, and one echo off the wall behind the test volume."""
        radius_m, distance_m = survey.site.volume_diameter / 2, placement.distances_m[step]
        behind_m = _WALL_M + radius_m * {"front": 2, "rear": 0}.get(placement.position, 1)
        echo_m = distance_m + 2 * (behind_m - (distance_m - placement.distances_m[0]))
        field = self._field(survey, placement, hz, distance_m)
        field = field - _amplitude(self._true.wall_reflection) * self._field(survey, placement, hz, echo_m)
        loss = site_theory.loop_loss_db if survey.kind == "insertion_loss" else site_theory.attenuation_db
        factors_db = sum(_factor_db(survey.antennas[name], hz) for name in survey.names.values())
        return _amplitude(-loss(hz, field) - factors_db - self._true.excess_loss).astype(complex)

    def _field(self, survey: Survey, placement: Placement, hz: Array, distance_m: float) -> Complex:
        if survey.kind == "insertion_loss":
            return site_theory.loop_field(hz, distance_m, placement.polarization)  # type: ignore[arg-type]
        if placement.height_m is None:
            return site_theory.free_field(hz, distance_m)
        mast = self.world.site
        for motor in mast.motors:
            motor()
        crossed = 1.0 if mast.polarization == placement.polarization else 0.03
        way = placement.polarization
        return crossed * site_theory.ground_field(hz, distance_m, way, placement.height_m, mast.height_m)  # type: ignore[arg-type]


def _factor_db(antenna: Antenna, hz: Array) -> Array:
    """Its declared factor. Without one it is a small loop, or has the gain of a dipole."""
    if antenna.factor is None:
        return np.full(len(hz), -25.0) if antenna.type == "loop" else 20 * np.log10(hz / 1e6) - 31.93
    return antenna.factor.held(hz) - antenna.unit_offset_db
