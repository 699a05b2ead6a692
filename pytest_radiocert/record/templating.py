"""The Jinja environment of a package's `templates` folder."""

from contextlib import suppress
from typing import Any


def templates_of(package: str) -> Any:
    from jinja2 import Environment, FileSystemBytecodeCache, PackageLoader, StrictUndefined

    class Cache(FileSystemBytecodeCache):
        """Compiling the templates takes longer than filling them. A cache that cannot be written is done without."""

        def dump_bytecode(self, bucket: Any) -> None:
            with suppress(OSError):
                super().dump_bytecode(bucket)

    environment = Environment(
        loader=PackageLoader(package), autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined
    )
    with suppress(OSError, RuntimeError):
        environment.bytecode_cache = Cache(pattern="radiocert-%s.cache")
    return environment
