"""What the record says about the reading of the method, and about what it leaves out."""

from pytest_radiocert.api.recording import tr

from ..declaration import Facility
from .declared_site import InsertionLoss, SiteVswr
from .site_readings import NOISE
from .surveys import Survey


def notes(dut: Facility) -> list[str]:
    found: list[str] = [
        tr("The method is a draft notice. Only the site and the equipment that are declared have been validated.")
    ]
    if dut.receiver:
        found.append(tr("第三 一1(5), (6): the rejection must be 40 dB or more. The draft prints 40 dB 未満."))
    if dut.receiver and dut.receiver.quasi_peak:
        found.append(
            tr(
                "第三 一2: the tolerance is read as 1.5 dB (printed: 15 dB), and the area below 30 MHz as 0.316 "
                "µVs (printed: 0.361). 表5 is used as printed; at 1 Hz below 30 MHz, CISPR has -22.5 dB for "
                "its -23.5 dB."
            )
        )
    if dut.receiver and dut.receiver.average:
        found.append(
            tr(
                "第三 一4: the tolerance is read as 1.5 dB (printed: 15 dB), the carrier as 200 mV (20 mV), and "
                "the intermittent test as -9.0 dB (19.0 dB) with 0.16 s below 30 MHz (0.1 s). Above 300 MHz, "
                "50 kHz is used as printed; CISPR is believed to keep 5 kHz up to 1 GHz."
            )
        )
    if dut.receiver and dut.receiver.log_average:
        found.append(
            tr("第三 一6(2): ±4 dB is used as printed. Filter models give -3.7 to -6.7 dB for these impulses.")
        )
    if any(antenna.type == "horn" for antenna in dut.antenna):
        found.append(
            tr("第三 八3(2): D²/0.6 is judged as printed. It is D²/2λ at 1 GHz only, so that is shown as well.")
        )
    if dut.artificial_hand:
        found.append(
            tr("第三 五: the foil is read as 60 mm (printed: 60 cm). 220 pF has ±10 % here, and ±20 % in CISPR.")
        )
    return list(dict.fromkeys(found + [note for survey in dut.surveys for note in _of_survey(survey)]))


def _of_survey(survey: Survey) -> list[str]:
    pair = survey.pair
    found: list[str] = [
        tr("The draft's figures 7 to 9 were not available. The antenna positions follow its text and usual practice.")
    ]
    if pair.readings and NOISE not in pair.readings and survey.kind != "vswr":
        found.append(
            tr(
                "{file} has no `{noise}` reading, so its levels were not checked against noise.",
                file=pair.readings.file,
                noise=NOISE,
            )
        )
    if survey.reference:
        found.append(tr("Reference-site method: the formula's result is itself the deviation that is held to ±4 dB."))
        found.append(tr("第一 十二: 1 or 2 dB is read as the reference site's deviation (printed: its attenuation)."))
        judged_hz = pair.readings.hz[survey.rows(pair.readings)] if pair.readings else survey.measured_hz
        if survey.kind == "attenuation" and len(judged_hz) <= len(survey.hz):
            found.append(
                tr(
                    "第四 二2(2)エ asks for a sweep, but {key} has only the tabulated frequencies. A resonance between "
                    "them would not be seen.",
                    key=survey.key,
                )
            )
    elif survey.kind == "free_space":
        found.append(tr("第四 三1: the near-field term is read as λ/(2πd). The draft prints λd/2π."))
    elif isinstance(pair, InsertionLoss):
        estimate = tr("two point dipoles, which can differ from 60 cm loops by 0.5 dB at 10 MHz and 2.7 dB at 30 MHz")
        found.append(
            tr("第四 一2: the theory is that of {source}.", source=pair.theory.file if pair.theory else estimate)
        )
    if survey.kind == "insertion_loss" and survey.distance_m == 10:
        found.append(
            tr("第四 一2: at 10 m the insertion loss need not be within ±4 dB, so it is shown and not judged.")
        )
    if isinstance(pair, SiteVswr):
        found.append(
            tr(
                "第四 四1: the side positions step {way} the antenna (the draft: towards; CISPR: away). The "
                "centre is measured if the radius is over 1.5 m, and the top at the centre; CISPR is believed "
                "to go by the diameter, and to take the top at the front.",
                way=tr("away from") if pair.side_steps == "away" else tr("towards"),
            )
        )
        if pair.method == "direct":
            found.append(tr("第四 四1(1)ア: the main lobe must be -3 dB or more. The draft prints -3 dB 以下."))
    return found
