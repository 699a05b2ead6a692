"""The way to real instruments."""

from typing import Any

from .visa_connection import Opener


def visa_opener(library: str) -> Opener:
    """Load a VISA library, such as `@py`. Each library fails to load in its own way."""
    import pyvisa

    manager = pyvisa.ResourceManager(library)

    def open_resource(address: str, timeout_s: float) -> Any:
        return manager.open_resource(address, open_timeout=round(timeout_s * 1000))

    return open_resource
