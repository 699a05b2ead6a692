"""The order of the self-test: first each instrument's link and state, then what its role can be held against."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from ..bench.checks import admit
from ..errors import RadiocertError
from ..instruments.base import role_of
from ..instruments.scpi import ScpiInstrument
from ..messages import joined, text_of, tr
from ..plan import Route
from . import apparatus, meters
from .spectrum import SpectrumChecks
from .timing import TimingChecks
from .tone import KnownTone
from .trial import WRONG, Finding, Outcome, Trial


def _check_analyzer(trial: Trial, name: str) -> None:
    spectrum = SpectrumChecks(trial, KnownTone(trial, name))
    spectrum.run()
    TimingChecks(spectrum).run()
    for source in sorted(trial.usable):
        if role_of(source) == "generator":
            spectrum.run_for_generator(KnownTone(trial, name, source))


def _check_generator(trial: Trial, name: str) -> None:
    if "analyzer" not in trial.usable:
        trial.skip(name, tr("level steps and RF off"), tr("It needs an analyser with a remote link."))


#: The switch comes first, as the tone may have to pass through it.
_BY_ROLE: Mapping[str, Callable[[Trial, str], None]] = {
    "switch": apparatus.check_switch,
    "analyzer": _check_analyzer,
    "generator": _check_generator,
    "receiver": meters.check_receiver,
    "power_meter": meters.check_power_meter,
    "counter": meters.check_counter,
    "network_analyzer": apparatus.check_network_analyzer,
    "call_box": apparatus.check_call_box,
    "supply": apparatus.check_supply,
    "turntable": apparatus.check_turntable,
    "mast": apparatus.check_mast,
    "chamber": apparatus.check_chamber,
}


def _reach(trial: Trial, name: str, routes: Iterable[Route]) -> Outcome:
    bench = trial.bench
    problems = admit(bench, name, routes, waive_calibration=True)
    # One that was left with a wrong setting can still be tried.
    if bench.has_reached(name) and not bench.instruments[name].link.broken:
        trial.usable.add(name)
    if problems:
        return False, joined(problems)
    identity = bench.identities[name]
    return True, tr(
        "It answers as {maker} {model}, with no harmful setting left in it.", maker=identity.maker, model=identity.model
    )


def run_self_test(trial: Trial, names: Iterable[str], routes: Iterable[Route]) -> None:
    """Try these instruments of a bench that has been taken and made safe. The findings go into the trial."""
    bench = trial.bench
    bench.admit = None
    for name in sorted(names):
        if (instrument := bench.instruments.get(name)) is None:
            trial.note(
                Finding(name, tr("link and state"), WRONG, tr("The bench file has no [instruments.{name}].", name=name))
            )
        elif instrument.manual:
            trial.skip(name, tr("link and state"), tr("The operator works it by hand."))
        else:
            if isinstance(instrument, ScpiInstrument):
                instrument.singly = True
            trial.check(name, tr("link and state"), partial(_reach, trial, name, routes))
    for role, check in _BY_ROLE.items():
        for name in sorted(name for name in trial.usable if role_of(name) == role):
            try:
                check(trial, name)
            except RadiocertError as error:
                trial.note(Finding(name, tr("the remaining checks"), WRONG, text_of(error)))
    for name in sorted(name for name in trial.usable if role_of(name) not in _BY_ROLE):
        trial.skip(name, tr("its functions"), tr("The self-test has no check for this kind of instrument."))
