"""Which signal paths are connected, and what they lose."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager

import numpy as np

from ..analysis.trace import Array
from ..config.bench import PathEntry
from ..errors import BenchError
from ..instruments.base import role_of
from ..instruments.operator import Operator
from ..instruments.roles import Switch
from ..messages import tr
from ..wording import spoken


def ends(path: str) -> tuple[str, str]:
    start, _, end = path.partition("_to_")
    return start, end


def loss_db(path: PathEntry, hz: Array) -> Array:
    """The net loss. Raises outside a table."""
    return path.loss.over(hz) - path.gain.over(hz)


def least_loss_db(path: PathEntry) -> float:
    """A bound on the net loss at any frequency, to protect an input with."""
    least = path.loss.fixed_db + sum(float(np.min(table.values_db)) for table in path.loss.tables)
    return least - path.gain.fixed_db - sum(float(np.max(table.values_db)) for table in path.gain.tables)


def exclusive(one: str, other: str) -> bool:
    """Whether two paths compete for a connector. Generators that feed the same port share a combiner."""
    combined = ends(one)[1] == ends(other)[1] and {role_of(ends(name)[0]) for name in (one, other)} == {"generator"}
    return one != other and not combined and bool(set(ends(one)) & set(ends(other)))


class Paths:
    def __init__(
        self,
        entries: Mapping[str, PathEntry],
        switch: Callable[[str], Switch],
        operator: Operator,
        rf_paused: Callable[[], AbstractContextManager[None]],
    ) -> None:
        self._entries, self._switch, self._operator, self._rf_paused = entries, switch, operator, rf_paused
        self._switched: set[str] = set()
        self._cabled: set[str] = set()
        #: The paths that the current case has used, in order.
        self.used: dict[str, None] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def connect(self, name: str) -> PathEntry:
        """Make the path, and break those that compete with it."""
        if name not in self._entries:
            raise BenchError(tr("the bench file has no [paths.{name}]", name=name))
        path = self._entries[name]
        rivals = [other for other in self._entries if exclusive(name, other)]
        if path.manual and name not in self._cabled:
            self._cabled -= set(rivals)
            with self._rf_paused():
                start, end = map(spoken, ends(name))
                text = tr("RF is off. Connect {start} to {end} (loss {loss}).", start=start, end=end, loss=path.loss)
                self._operator.instruct("connect", text, path=name)
            self._cabled.add(name)
        if path.close and name not in self._switched:
            self._switched -= set(rivals)
            self._route(path, [self._entries[other] for other in rivals])
            self._switched.add(name)
        self.used[name] = None
        return path

    def distrust(self) -> None:
        """After an error, or new cabling of the device, set each switch again before it is relied on."""
        self._switched.clear()

    def _route(self, path: PathEntry, rivals: list[PathEntry]) -> None:
        release: dict[str, list[str]] = {}
        for rival in rivals:
            if rival.close and (rival.switch, rival.close) != (path.switch, path.close):
                release.setdefault(rival.switch, []).append(rival.close)
        own = release.pop(path.switch, [])
        for switch, channels in release.items():
            self._switch(switch).route(None, channels)
        self._switch(path.switch).route(path.close, own)
