"""Drivers and controllers on their way to the guardian, also those that a conftest.py defines."""

import importlib
import importlib.util
import io
import pickle
import sys
from functools import cache, reduce
from types import ModuleType
from typing import Any

from ..bench.control import Controller
from ..config.model import Model
from ..instruments.base import Instrument
from ..messages import text_of, tr


class _Packer(pickle.Pickler):
    def persistent_id(self, part: Any) -> tuple[str, str, str] | None:
        """A class goes with its file, because the name that pytest gave its module may lead nowhere."""
        if not (isinstance(part, type) and issubclass(part, Instrument | Controller | Model)):
            return None
        file = getattr(sys.modules.get(part.__module__), "__file__", None)
        if file is None or "<locals>" in part.__qualname__:
            raise ValueError(tr("the class {name} is not defined at the top level of a file", name=part.__name__))
        return part.__module__, file, part.__qualname__


class _Unpacker(pickle.Unpickler):
    def persistent_load(self, place: Any) -> Any:
        module, file, name = place
        return reduce(getattr, name.split("."), _module(module, file))


@cache
def _module(name: str, file: str) -> ModuleType:
    try:
        if (module := importlib.import_module(name)).__file__ == file:
            return module
    except ImportError:
        pass
    spec = importlib.util.spec_from_file_location(name, file)
    if spec is None or spec.loader is None:
        raise ImportError(tr("{file} cannot be imported", file=file))
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def pack(parts: tuple[Any, ...]) -> bytes:
    parcel = io.BytesIO()
    try:
        _Packer(parcel).dump(parts)
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise ValueError(text_of(error)) from None
    return parcel.getvalue()


def unpack(parcel: bytes) -> tuple[Any, ...]:
    return tuple(_Unpacker(io.BytesIO(parcel)).load())
