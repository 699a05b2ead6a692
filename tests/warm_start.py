"""What pytest works out anew at each start, kept for the hundreds of runs that the tests start in their own process."""

import gc
import importlib.metadata
import itertools
import sys
from functools import cache, cached_property

import pytest_html.plugin
from _pytest.fixtures import FixtureManager

#: The plugins that no run in this process uses. Each costs time at every start.
IDLE_PLUGINS = ("hypothesispytest", "doctest", "pastebin", "unittest", "legacypath", "xdist.looponfail")
_runs = itertools.count(1)


class _Distribution(importlib.metadata.PathDistribution):
    """An installed package whose files are read once."""

    entry_points = cached_property(importlib.metadata.Distribution.entry_points.fget)
    files = cached_property(importlib.metadata.Distribution.files.fget)
    metadata = cached_property(importlib.metadata.Distribution.metadata.fget)


def keep_warm(patch):
    find, read_template = importlib.metadata.distributions, pytest_html.plugin._read_template
    installed = cache(lambda path: [_Distribution(one._path) for one in find()])
    template = cache(lambda folders: read_template(list(folders)))
    patch.setattr(
        importlib.metadata, "distributions", lambda **only: find(**only) if only else iter(installed(tuple(sys.path)))
    )
    patch.setattr(pytest_html.plugin, "_read_template", lambda folders: template(tuple(folders)))
    # This only warns of a misplaced decorator, and unwraps every attribute of every plugin to do so.
    patch.setattr(FixtureManager, "_check_for_wrapped_fixture", lambda *_: None, raising=False)


def collect_now_and_then():
    """A run freezes its objects, so its garbage, 2 MB or more, would stay until the tests end."""
    if next(_runs) % 40 == 0:
        gc.unfreeze()
        gc.collect()
