"""The test modes and set-ups, as the operator is asked for them."""

from collections.abc import Mapping

from pytest_radiocert.api.planning import Wording
from pytest_radiocert.api.recording import joined, tr


def _mode(action: str, values: Mapping[str, str | float]) -> str:
    loads = {
        "full": tr("Use its full load."),
        "half": tr("Use half of its full load."),
        "low": tr("Use its low power setting."),
        "full-detuned": tr("Use its full load, with the output detuned."),
        "half-detuned": tr("Use half of its full load, with the output detuned."),
    }
    load = loads.get(str(values["load"])) or tr('Use the load condition "{name}".', name=values["load"])
    return joined([tr('Run the equipment in its "{mode}" mode.', mode=values["mode"]), load], " ")


def _arrangement(name: str) -> str:
    texts = {
        "mains": tr("Arrange it for the disturbance voltage at its mains port."),
        "wired": tr("Arrange it for the disturbance at its wired network ports."),
        "magnetic": tr("Arrange it for the magnetic field."),
        "electric": tr("Arrange it for the electric field up to 1 GHz."),
        "microwave": tr("Arrange it for the electric field above 1 GHz."),
        "in-situ-magnetic": tr("Leave it as it is installed, and get the loop antenna ready."),
        "in-situ-electric": tr("Leave it as it is installed, and get the antenna for the electric field ready."),
    }
    return texts.get(name) or tr('Arrange it for the "{name}" measurement.', name=name)


def loop_prompt(name: str) -> str:
    texts = {
        "coaxial": tr("Stand the loop upright, facing the equipment (coaxial)."),
        "coplanar": tr("Stand the loop upright, edge-on to the equipment (coplanar)."),
        "horizontal": tr("Set the loop level with the floor (horizontal)."),
    }
    return texts.get(name) or tr('Measure with the loop "{name}".', name=name)


def polarization_prompt(name: str) -> str:
    return tr("Set it for vertical polarisation.") if name == "vertical" else tr("Set it for horizontal polarisation.")


WORDING = Wording(
    _mode,
    {
        "arrangement": _arrangement,
        "loop": loop_prompt,
        "distance": lambda distance: tr("Put the antenna {distance} from it.", distance=distance),
        "direction": lambda name: tr('Put the antenna in the direction "{name}" from it.', name=name),
        "transducer": lambda name: tr('Measure with the transducer "{name}".', name=name),
        "mains_port": lambda name: tr('Connect its mains port "{name}" for the measurement.', name=name),
        "wired_port": lambda name: tr('Connect its wired port "{name}" for the measurement.', name=name),
        "line": lambda name: tr("Put the voltage probe on conductor {name}.", name=name),
        "load_direction": lambda way: (
            tr("Stand the electrodes and the load upright.")
            if way == "vertical"
            else tr("Lay the electrodes and the load level.")
        ),
    },
)
