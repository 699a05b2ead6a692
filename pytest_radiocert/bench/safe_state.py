"""The safe state, which a run and its guardian reach by the same steps."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from ..errors import RadiocertError, as_bench_error
from ..instruments.base import Instrument
from ..messages import joined, text_of, tr

DEVICE = "device"
#: A step's turn, which is a driver's `safe_order`; the name of what it makes safe; and the step itself.
Step = tuple[int, str, Callable[[], None]]
#: While the bench is made safe, a dead instrument may hold up the others no longer than this for each reply.
_SAFE_TIMEOUT_S = 2.0


@contextmanager
def in_haste(instruments: Iterable[Instrument]) -> Iterator[None]:
    timeouts = {instrument.link: instrument.link.timeout_s for instrument in instruments}
    for link, timeout_s in timeouts.items():
        link.timeout_s = min(timeout_s, _SAFE_TIMEOUT_S)
    try:
        yield
    finally:
        for link, timeout_s in timeouts.items():
            link.timeout_s = timeout_s


def take(steps: Iterable[Step]) -> dict[str, str]:
    """Try every step in its turn, whatever became of the others. Returns the error of each that failed, by name."""
    failed = {}
    for _, name, step in sorted(steps, key=lambda step: step[:2]):
        try:
            with as_bench_error(name):
                step()
        except RadiocertError as error:
            failed[name] = text_of(error)
        except KeyboardInterrupt:
            raise
        # A user's own driver or controller may call `sys.exit` or `pytest.fail`, which raise no ordinary exception.
        except BaseException as error:
            failed[name] = joined((name, type(error).__name__, error), ": ")
    return failed


def warnings_of(unsafe: Iterable[str], by_hand: Iterable[str]) -> list[str]:
    """What a person must know once the steps have been taken."""
    warnings: list[str] = [
        tr("NOT CONFIRMED SAFE, check the bench by hand: {problem}", problem=problem) for problem in unsafe
    ]
    return warnings + [tr("STILL TO DO BY HAND: {instruction}", instruction=instruction) for instruction in by_hand]
