"""What the modules of the api have promised: each name and member, with its arguments if it is called."""

import functools
import importlib
import inspect
import json
import re
from pathlib import Path

import pytest

from pytest_radiocert import api

PROMISED = json.loads(Path(__file__).with_name("api_modules.json").read_text(encoding="utf-8"))


def has_member(owner, name):
    """A field or an attribute that each object sets for itself is not on the class, so its source is read."""
    if hasattr(owner, name) or any(name in inspect.get_annotations(one) for one in owner.__mro__):
        return True
    ours = (one for one in owner.__mro__ if one.__module__.startswith("pytest_radiocert"))
    return any(re.search(rf"\bself\.{name}\b[^=\n(]* = ", inspect.getsource(one)) for one in ours)


@pytest.mark.parametrize("task", PROMISED)
def test_no_name_or_member_has_gone(task):
    module = importlib.import_module(f"pytest_radiocert.api.{task}")
    for name, _, member in (entry.partition(".") for entry in PROMISED[task]):
        assert name in module.__all__
        assert not member or has_member(getattr(module, name), member), f"{name}.{member}"


@pytest.mark.parametrize("task", PROMISED)
def test_arguments_keep_their_names_and_places(task):
    module = importlib.import_module(f"pytest_radiocert.api.{task}")
    for entry, arguments in PROMISED[task].items():
        if arguments is None:
            continue
        called = functools.reduce(getattr, entry.split("."), module)
        if hasattr(called, "model_rebuild"):
            # A model is built on first use, and has its own signature only from then.
            called.model_rebuild()
        now = inspect.signature(called).parameters
        placed = [name for name in arguments.split() if not name.startswith("*")]
        promised = {name.lstrip("*") for name in arguments.split()}
        assert [p.name for p in now.values() if p.kind != p.KEYWORD_ONLY][: len(placed)] == placed, entry
        assert promised <= set(now), entry
        added = [p for p in now.values() if p.name not in promised and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
        assert all(p.default is not p.empty for p in added), entry


def test_a_name_in_the_package_itself_is_the_same_as_in_its_module():
    modules = [importlib.import_module(f"pytest_radiocert.api.{task}") for task in PROMISED]
    for name in api.__all__:
        assert {id(getattr(module, name)) for module in modules if name in module.__all__} == {id(getattr(api, name))}
    assert api.Supply.role == "supply"
