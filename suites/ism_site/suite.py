"""The suite."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from unicodedata import normalize

from pytest_radiocert.api.instruments import Controller
from pytest_radiocert.api.planning import BenchFile, Case, Claim, Suite
from pytest_radiocert.api.recording import tr

from .declaration import Facility
from .labels import LABELS
from .limits import every_limit
from .model.site import SimulatedFacility
from .plan.cases import make_plan
from .plan.prompts import WORDING
from .plan.quantities import QUANTITIES

#: The generator is the one that reaches 18 GHz.
_DRIVERS = {
    "receiver": "rs-esr",
    "generator": "rs-smw",
    "network_analyzer": "keysight-pna",
    "pulse_generator": "manual",
}


class NoDevice(Controller):
    """A site has no test modes."""

    def act(self, action: str, values: Mapping[str, str | float]) -> None:
        """There is nothing to put into the idle mode, which is all that is ever asked."""


def simulated_bench(dut: Facility) -> dict[str, Any]:
    needed = {name for case in make_plan(dut).required().values() for name in case.instruments}
    return {"instruments": {name: {"driver": driver} for name, driver in _DRIVERS.items() if name in needed}}


def check_bench(dut: Facility, bench: BenchFile, cases: Sequence[Case]) -> Iterator[str]:
    # The starter's figures are made up, and must not reach a real record. One case may use another's, as a survey does.
    subjects = [case.params["subject"] for case in make_plan(dut).required().values()]
    unfilled = {
        one.key for one in subjects if one.papers and "FILL-IN" in normalize("NFKC", one.papers.certificate).upper()
    }
    for key in sorted(() if bench.simulated else unfilled):
        yield tr(
            '{key}.certificate is still "{placeholder}"; enter your own certificate and its figures',
            key=key,
            placeholder="FILL-IN",
        )
    mast = bench.instruments.get("mast")
    if mast and mast.driver == "manual" and any("mast" in case.instruments for case in cases):
        yield tr("a height scan needs a motorised mast; with a manual one, give `readings` as a file")


_DISTANCE = Claim(
    "site.distance",
    tr("The distance that the site is validated for."),
    tr("One of its surveys is made at that distance."),
    ("test_site_attenuation", "test_free_space_attenuation", "test_insertion_loss", "test_layout"),
)
SUITE = Suite(
    name="ism_site",
    package=__package__,
    title="高周波利用設備の測定機器及び試験場の条件（申告したものに限る）",
    english="Test site and measuring equipment for ISM equipment, as far as declared",
    method="通信設備以外の高周波利用設備の妨害波の測定方法 (総務省告示案, 令和8年) 第三, 第四",
    law="測定方法の告示案 (令和8年, 日付のない案)",
    labels=LABELS,
    claims=(_DISTANCE,),
    declaration=Facility,
    plan=make_plan,
    limits=lambda dut: every_limit(),
    quantities=lambda dut: QUANTITIES,
    wording=WORDING,
    model=SimulatedFacility,
    simulated_bench=simulated_bench,
    check_bench=check_bench,
    controllers={"none": NoDevice},
    conditions={
        "equipment": ("機器", "Equipment"),
        "band": ("周波数範囲", "Range"),
        "attenuation_db": ("入力部の減衰量", "Input attenuation"),
        "bandwidth_hz": ("帯域幅", "Bandwidth"),
        "detector": ("検波器", "Detector"),
        "tuned_hz": ("同調周波数", "Tuned to"),
        "rate_hz": ("繰り返し周波数", "Repetition rate"),
        "antennas": ("空中線対", "Antennas"),
        "distance_m": ("測定距離", "Distance"),
        "position": ("位置", "Position"),
        "polarization": ("空中線偏波", "Polarisation"),
        "transmit_height_m": ("送信用空中線高", "Transmitting height"),
        "object": ("反射物", "Object"),
    },
)
