"""Long waits, with progress."""

from collections.abc import Callable

from ..instruments.base import Services


def wait(services: Services, label: str, seconds: float, watch: Callable[[], None] | None = None) -> None:
    """Let the time pass. `watch` is called now and then, and at the end; it raises if the wait is spoilt."""
    if seconds <= 0:
        return
    clock = services.clock
    start, step_s = clock.now(), min(max(seconds / 60, 1.0), 60.0)
    with services.operator.progress(label, seconds) as done:
        while (left_s := start + seconds - clock.now()) > 0:
            clock.sleep(min(left_s, step_s) + 1e-6)
            done(clock.now() - start)
            if watch:
                watch()
