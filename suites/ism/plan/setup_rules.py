"""The set-up rules of each arrangement: a length where the method gives one, and otherwise a question."""

from collections.abc import Iterator
from dataclasses import dataclass

from pytest_radiocert.api.recording import tr

from ..declaration import Ism
from .loads import load_clause, load_text

#: The arrangements, each with its chapter of 第二.
CHAPTERS = {"mains": "一", "wired": "二", "magnetic": "三", "electric": "四", "microwave": "五"}
CHAPTERS |= {"in-situ-magnetic": "六", "in-situ-electric": "七"}
_CONDUCTED = ("mains", "wired")
_LOOP = tr("The loop is upright, its centre 1.3 m high")
_THROUGH_AMN = {"mains": "第二 一2(6)", "wired": "第二 二2(7)", "magnetic": "第二 三2(9)"}
#: Where 施行規則 別表第八号, which prevails by 第五, gives a type's room and its table for the mains port.
_ROOM = {"microwave-oven": "第1 1(1)", "induction-cooker": "第2 1(1)"}
_MAINS_TABLE = {"microwave-oven": "第1 2(3)", "induction-cooker": "第2 2(4)"}


@dataclass(frozen=True)
class Rule:
    """`key` is its key under [setup] if it has `bounds_m`. `choices_m` are the only lengths allowed."""

    key: str
    text: str
    clause: str
    bounds_m: tuple[float | None, float | None] | None = None
    choices_m: tuple[float, ...] = ()
    lower_open: bool = False
    #: The length, where the declaration has it under another key.
    length_m: float | None = None


#: For each rule, its numbers in chapters 一 to 五. An empty number means that the chapter lacks it.
_CLAUSES = {
    "validated": ("1(1)", "1(1)", "1, 2(1)", "1, 2(1)", "1, 2(2)"),
    "worst_case": ("2(1)", "2(1)", "2(2)", "2(2)", "2(3)"),
    "centred": ("", "", "2(3)", "2(3)", "2(4)"),
    "distance": ("", "", "2(5)", "2(6)", "2(6)"),
    "pallet": ("2(2)", "2(2)", "2(6)", "2(7)", "2(7)"),
    "table": ("2(3)", "2(3)", "2(7)", "2(8)", "2(8)"),
    "amn_distance": ("2(4)", "2(4)", "2(8)", "2(11)", "2(13)"),
    "metal_distance": ("2(5)", "2(6)", "", "", ""),
    "mains_lead": ("2(6), (7)", "2(4), (7), (8)", "2(8) to (10)", "2(10) to (13)", "2(12) to (15)"),
    "cables": ("2(8)", "2(9)", "2(11)", "2(9)", "2(11)"),
    "earthing": ("2(9), (11)", "2(11), (13)", "2(12), (15)", "2(14), (17)", "2(16), (18)"),
    "earth_lead_spacing": ("2(10)", "2(12)", "2(13)", "2(15)", "2(17)"),
    "cmad": ("", "", "2(1)", "2(1), (13)", "2(2), (15)"),
    "size": ("", "", "2(14)", "2(16)", ""),
    "visible_cable": ("", "", "", "2(18)", "2(19)"),
    "rated_supply": ("3(1)",) * 5,
}


def rules(dut: Ism, arrangement: str) -> list[Rule]:
    found = list(_in_situ(arrangement) if dut.in_situ else _at_a_site(dut, arrangement))
    found.append(Rule("load", tr("The load is {load}", load=load_text(dut)), load_clause(dut)))
    found.append(Rule("declared", _as_declared(dut), "第一"))
    if dut.load_kind == "industrial" and not dut.in_situ:
        found.append(
            Rule(
                "pipe_length",
                tr("Any water, gas or air comes by 3 m or more of insulating tube"),
                "別添 五2",
                (3, None),
            )
        )
    if part := _ROOM.get(dut.equipment.category):
        text = tr("The room is at 5 to 35 °C and 45 to 85 % relative humidity")
        found.append(Rule("room", text, f"施行規則 別表第八号 {part}"))
    if dut.load_kind == "robot":
        text = tr("If `standby` is charging, the battery starts at 20 % or less, and stays under 80 %")
        found.append(Rule("battery", text, "別添 七1(1)"))
    return found


def _as_declared(dut: Ism) -> str:
    """What no reading can check, and the person before the equipment can."""
    if dut.in_situ:
        sides = ", ".join(dut.in_situ.directions)
        return tr(
            "Its ratings and size are as declared, and these are all the sides that it radiates to: {sides}",
            sides=sides,
        )
    mains = "; ".join(", ".join(port.lines) for port in dut.mains or ()) or tr("none")
    wired = ", ".join(port.name for port in dut.wired or ()) or tr("none")
    return tr(
        "Its ratings and size are as declared, as are its mains conductors ({mains}) and wired ports ({wired})",
        mains=mains,
        wired=wired,
    )


def _in_situ(arrangement: str) -> Iterator[Rule]:
    magnetic = arrangement == "in-situ-magnetic"
    head = f"第二 {CHAPTERS[arrangement]}"
    yield Rule("validated", tr("The receiver and the antenna meet 第三"), f"{head}1(1), (2)")
    text = tr("The equipment and its cables are arranged for the most disturbance in normal use")
    yield Rule("worst_case", text, head + ("2(1)" if magnetic else "1(4)"))
    if magnetic:
        yield Rule("loop_height", _LOOP, f"{head}2(2)", choices_m=(1.3,))
    else:
        yield Rule("in_situ_height", tr("The antenna is fixed 2 m ± 20 cm high"), f"{head}1(5)", (1.8, 2.2))


def _at_a_site(dut: Ism, arrangement: str) -> Iterator[Rule]:
    head, column = f"第二 {CHAPTERS[arrangement]}", list(CHAPTERS).index(arrangement)
    at = {key: head + numbers[column] for key, numbers in _CLAUSES.items()}
    if arrangement in _CONDUCTED:
        yield Rule("validated", tr("The site has a ground plane, and the instruments meet 第三"), at["validated"])
    else:
        text = tr("The site meets 第四 and the instruments 第三, and the equipment is within the validated test volume")
        yield Rule("validated", text, at["validated"])
    text = tr("The equipment, its associated equipment and cables are arranged for the most disturbance in typical use")
    yield Rule("worst_case", text, at["worst_case"])
    yield from _support(dut, arrangement, at)
    yield from _conducted(dut, arrangement, at) if arrangement in _CONDUCTED else _radiated(dut, arrangement, at)
    if dut.mains and (clause := _THROUGH_AMN.get(arrangement)):
        text = tr(
            "Each mains port, and all associated equipment, is fed through an AMN of its own, unless it cannot work so"
        )
        yield Rule("fed_through_amn", text, clause)
    if dut.mains:
        yield Rule("amn_distance", tr("Any AMN is 80 ± 8 cm from the equipment"), at["amn_distance"], (0.72, 0.88))
        text = tr(
            "Each mains lead is 1 m long or as short as it can be, and any AMN is its own, with spare ports in 50 Ω"
        )
        yield Rule("mains_lead", text, at["mains_lead"])
    text = tr("Interconnecting cables are of the specified type, and of the length that gives the most disturbance")
    yield Rule("cables", text, at["cables"])
    yield Rule("bundle", tr("Excess cable is bundled no longer than 40 cm, where it can be"), at["cables"], (None, 0.4))
    text = tr(
        "Earth leads go to the AMN or else to the ground plane, and each network is bonded to that by a short lead"
    )
    yield Rule("earthing", text, at["earthing"])
    text = tr("Any earth lead runs within 10 cm of the mains lead, where it can")
    yield Rule("earth_lead_spacing", text, at["earth_lead_spacing"], (None, 0.1))
    yield Rule("rated_supply", tr("Everything is supplied at its rated voltage and frequency"), at["rated_supply"])


def _support(dut: Ism, arrangement: str, at: dict[str, str]) -> Iterator[Rule]:
    if dut.is_a("induction-cooker") and (dut.equipment.diagonal or 0) > 1.6 and arrangement not in _CONDUCTED:
        yield Rule("on_the_floor", tr("It stands on the floor, on thin insulation"), "施行規則 別表第八号 第2 1(2)")
    elif dut.equipment.placement == "floor-standing":
        yield Rule("pallet", tr("It stands on insulation no thicker than 15 cm"), at["pallet"], (None, 0.15))
    elif arrangement in _CONDUCTED:
        if arrangement == "mains" and (part := _MAINS_TABLE.get(dut.equipment.category)):
            clause = f"施行規則 別表第八号 {part}"
            yield Rule("conducted_table", tr("It is on an insulating table of 40 cm"), clause, choices_m=(0.4,))
        else:
            text = tr("It is on an insulating table of 40 or 80 cm")
            yield Rule("conducted_table", text, at["table"], choices_m=(0.4, 0.8))
        yield Rule("ground_distance", tr("It is 40 cm from the reference ground plane"), at["table"], choices_m=(0.4,))
    elif dut.radiated.site != "fully-anechoic" or arrangement == "magnetic":
        yield Rule("radiated_table", tr("It is on an insulating table of 80 cm"), at["table"], choices_m=(0.8,))


def _conducted(dut: Ism, arrangement: str, at: dict[str, str]) -> Iterator[Rule]:
    yield Rule("metal_distance", tr("Other metal is at least 80 cm away"), at["metal_distance"], (0.8, None))
    if arrangement == "mains" and dut.equipment.placement == "hand-held":
        text = tr("The artificial hand has its resistor at the AMN's earth and its capacitor at the handle")
        yield Rule("artificial_hand", text, "第二 一1(3), 2(12)")
        yield Rule("foil_width", tr("Foil on an insulating handle is 60 mm wide"), "第二 一2(12)", choices_m=(0.06,))
    if arrangement == "wired":
        yield Rule("wired_cable", tr("The port's cable runs 40 cm from the ground plane, where it can"), "第二 二2(10)")
        if any(port.by_probes for port in dut.wired or ()):
            text = tr("The current probe is 30 cm from the equipment")
            yield Rule("current_probe_distance", text, "第二 二2(5)", choices_m=(0.3,))
            yield Rule("probe_spacing", tr("The capacitive probe is 10 cm beyond it"), "第二 二2(5)", choices_m=(0.1,))


def _radiated(dut: Ism, arrangement: str, at: dict[str, str]) -> Iterator[Rule]:
    if arrangement == "magnetic" and dut.in_large_loop:
        text = tr(
            "It is in the centre of the {loop_diameter:g} m loops, and its cables leave by one octant, 0.4 m "
            "or more from every loop",
            loop_diameter=dut.radiated.loop_diameter,
        )
        yield Rule("large_loop", text, "施行規則 別表第八号 第2 2(5)")
        return
    metres, far = dut.distance_m(arrangement), dut.radiated.site == "fully-anechoic" and arrangement != "magnetic"
    if not dut.radiated.directions:
        yield Rule("centred", tr("The boundary's axis is on the turntable's"), at["centred"])
    elif arrangement != "microwave":
        text = tr(
            "These directions include those of the strongest radiation: {directions}",
            directions=", ".join(dut.radiated.directions),
        )
        yield Rule("directions", text, "第二 三3(7)" if arrangement == "magnetic" else "第二 四3(6)")
    yield Rule(
        "distance", tr("The antenna's reference point is {metres:g} m from the boundary", metres=metres), at["distance"]
    )
    text = tr("Each cable to associated equipment outside the test volume has a CMAD")
    needs_cmad = metres == 3 and arrangement != "magnetic"
    if needs_cmad:
        text = tr(
            "Each cable to associated equipment outside the test volume has a CMAD, "
            "as has a mains lead that goes to no AMN"
        )
    yield Rule("cmad", text, at["cmad"])
    # 施行規則 has its own 3 m for the magnetic field of a type, whatever its size, and prevails (第五).
    if metres == 3 and not far and arrangement != "microwave" and (dut.item or arrangement == "electric"):
        size_m = max(dut.equipment.diameter, dut.equipment.height)
        yield Rule(
            "size", tr("At 3 m the boundary is at most 1.5 m across and high"), at["size"], (None, 1.5), length_m=size_m
        )
    if far:
        text = tr("The antenna sees at least 80 cm of each cable that drops to the floor")
        yield Rule("visible_cable", text, at["visible_cable"], (0.8, None))
    if arrangement == "magnetic":
        yield Rule("loop_height", _LOOP, "第二 三2(4)", choices_m=(1.3,))
    elif arrangement == "electric" and not far:
        text = tr("The antenna's lowest point stays over 20 cm above the ground")
        yield Rule("antenna_clearance", text, "第二 四2(4)", (0.2, None), lower_open=True)
    elif arrangement == "microwave":
        yield Rule("absorbers", tr("The floor absorbers lie as in the site's validation"), "第二 五2(9)")
        text = tr(
            "It radiates from about {height_m:.2f} m high, and the horn can stand level with that",
            height_m=dut.radiating_heights_m[1],
        )
        yield Rule("horn_height", text, "第二 五2(5)")
        yield Rule("front", tr("At 0° the equipment's front faces the antenna"), "第二 五3(5)")
        if dut.equipment.placement == "floor-standing":
            text = tr("Absorbers hide no more than 30 cm of it from the antenna")
            yield Rule("absorber_shadow", text, "第二 五2(9)", (None, 0.3))
