"""The test modes and set-ups, as the operator is asked for them."""

from collections.abc import Mapping

from pytest_radiocert.api.planning import Wording
from pytest_radiocert.api.recording import joined, tr

from .uplink import UNMODULATED


def _mode(action: str, values: Mapping[str, str | float]) -> str:
    if action == "receive":
        return tr(
            "Make the terminal receive on {frequency} MHz (EARFCN {earfcn}) in a {width} MHz channel only.",
            frequency=values["frequency"],
            earfcn=values["earfcn"],
            width=values["bandwidth"],
        )
    texts: list[str]
    if values["modulation"] == UNMODULATED:
        texts = [
            tr("Make the terminal transmit an unmodulated carrier on {frequency} MHz.", frequency=values["frequency"])
        ]
    else:
        text = tr(
            "Make the terminal transmit {modulation} at full power, in TDD configuration {tdd}.",
            modulation=values["modulation"],
            tdd=values["tdd"],
        )
        texts = [text, *(_carrier(values, suffix) for suffix in ("", "_2") if values[f"frequency{suffix}"])]
    if values["antenna"]:
        texts.append(tr("Select antenna {number}.", number=values["antenna"]))
    return joined(texts, " ")


def _carrier(values: Mapping[str, str | float], suffix: str) -> str:
    return tr(
        "Use a {width} MHz carrier on {frequency} MHz (EARFCN {earfcn}), with {count} RB from block {first}.",
        width=values[f"bandwidth{suffix}"],
        frequency=values[f"frequency{suffix}"],
        earfcn=values[f"earfcn{suffix}"],
        count=values[f"rb_count{suffix}"],
        first=values[f"rb_start{suffix}"],
    )


WORDING = Wording(_mode)
