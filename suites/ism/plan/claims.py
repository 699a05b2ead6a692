"""The keys of the declaration that verdicts rest on, and what each is held against."""

from collections.abc import Iterator

from pytest_radiocert.api.planning import Claim
from pytest_radiocert.api.recording import show, tr

from ..declaration import Ism

_FIELDS = ("test_magnetic_field", "test_electric_field")
CLAIMS = (
    Claim("equipment.category", tr("The limits."), tr("The load, and for a type its frequency and RF output.")),
    Claim("equipment.residential", tr("The limits.")),
    Claim("equipment.frequency", tr("Excuses the test above 1 GHz."), tr("The load: microwaves are above 400 MHz.")),
    Claim("equipment.input_power", tr("The limits."), tr("It is no less than the RF output.")),
    Claim("equipment.rf_output", tr("Whether it is of a type, an oven's water changes, and a robot charger's limit.")),
    Claim(
        "equipment.medical", tr("The magnetic limit."), tr("A therapy load makes it medical."), ("test_magnetic_field",)
    ),
    Claim(
        "equipment.magnetron",
        tr("Lets the average decide where the quasi-peak is over the limit."),
        tr("A magnetron works above 400 MHz."),
        ("test_electric_field",),
    ),
    Claim("equipment.disturbance", tr("The limit above 1 GHz, or that there is none.")),
    Claim(
        "equipment.harmonic_bands",
        tr("Where 82 dBµV/m holds in place of 70."),
        tr("Each holds a multiple of the working frequency."),
        ("test_microwave_field",),
    ),
    Claim("equipment.diameter", tr("Whether 3 m is allowed, and the decay in situ.")),
    Claim("equipment.height", tr("Whether 3 m is allowed, and the horn's height.")),
    Claim("equipment.diagonal", tr("Whether a cooker is measured in the 2 m loops.")),
    Claim("equipment.modes", tr("The cases.")),
    Claim(
        "equipment.period",
        tr("The dwell at each frequency."),
        tr("The operator is asked, and each band is watched for up to five minutes. A slower cycle takes its place."),
    ),
    Claim(
        "equipment.stable",
        tr("Shortens the hold above 1 GHz."),
        tr("One hold of 2 min reads no more than 3 dB over one of 20 s."),
        ("test_microwave_field",),
    ),
    Claim(
        "equipment.radio_bands",
        tr("Where a reading may be excluded."),
        tr("The operator traces each such reading to the radio."),
    ),
    Claim("load.kind", tr("The load conditions.")),
    Claim("mains", tr("The conductors that are measured."), tr("Each port has two or more."), ("test_mains_voltage",)),
    Claim("wired", tr("The ports that are measured.")),
    Claim(
        "radiated.directions",
        tr("Takes the turntable's place."),
        tr("There are two or more (第二 三3(7), 四3(6))."),
        _FIELDS,
    ),
    Claim("in_situ.directions", tr("The sides that the pre-survey visits.")),
    Claim("in_situ.boundary", tr("The legal distance.")),
)
_MICROWAVES_HZ = 400e6


def contradictions(dut: Ism) -> Iterator[tuple[str, str]]:
    """Each key that another key or the method contradicts, with a sentence that says how."""
    equipment, frequency = dut.equipment, show(dut.equipment.frequency, "Hz")
    microwaves = dut.load_kind in ("microwave-therapy", "microwave-oven")
    if dut.treats_patients and not equipment.medical and "medical" in equipment.model_fields_set:
        yield "equipment.medical", tr('It is false, but load.kind is "{load_kind}".', load_kind=dut.load_kind)
    if (dut.treats_patients or microwaves) and equipment.category not in ("processing", "microwave-oven"):
        yield (
            "equipment.category",
            tr(
                'A load of the kind "{load_kind}" is treated with RF energy: that is "processing".',
                load_kind=dut.load_kind,
            ),
        )
    if microwaves and equipment.frequency <= _MICROWAVES_HZ:
        yield (
            "equipment.frequency",
            tr('It is {frequency}, but load.kind is "{load_kind}".', frequency=frequency, load_kind=dut.load_kind),
        )
    if equipment.magnetron and equipment.frequency <= _MICROWAVES_HZ:
        yield "equipment.magnetron", tr("No magnetron works at {frequency}.", frequency=frequency)
    if equipment.input_power and (equipment.rf_output or 0) > equipment.input_power:
        yield "equipment.input_power", tr("It is less than equipment.rf_output.")
    for low_hz, high_hz in equipment.harmonic_bands or ():
        if high_hz // equipment.frequency * equipment.frequency < low_hz:
            band = tr("{low} to {high}", low=show(low_hz, "Hz"), high=show(high_hz, "Hz"))
            yield (
                "equipment.harmonic_bands",
                tr("{band} holds no multiple of {frequency}.", band=band, frequency=frequency),
            )
    if dut.in_situ:
        return
    for port in dut.mains or ():
        if len(port.lines) < 2:
            yield (
                "mains",
                tr(
                    "The port {name} lists only {lines}. Every conductor that feeds it is measured.",
                    name=port.name,
                    lines=port.lines[0],
                ),
            )
    if len(dut.radiated.directions) == 1:
        yield "radiated.directions", tr("It names one direction. The method asks for several (第二 三3(7), 四3(6)).")
