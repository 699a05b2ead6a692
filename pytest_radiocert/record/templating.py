"""The Jinja environment of a package's `templates` folder."""

from contextlib import suppress
from typing import Any

from ..messages import Message


def _in_both_languages(value: Any) -> Any:
    """A page shows a message in Japanese with the English beside it, whatever the terminal's language."""
    from markupsafe import Markup

    if type(value) is not Message:
        return value
    if (japanese := value.japanese) == value.english:
        return japanese
    return Markup('{} <span class="en" lang="en">{}</span>').format(japanese, value.english)


def templates_of(package: str) -> Any:
    from jinja2 import Environment, FileSystemBytecodeCache, PackageLoader, StrictUndefined

    class Cache(FileSystemBytecodeCache):
        """Compiling the templates takes longer than filling them. A cache that cannot be written is done without."""

        def dump_bytecode(self, bucket: Any) -> None:
            with suppress(OSError):
                super().dump_bytecode(bucket)

    environment = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=StrictUndefined,
        finalize=_in_both_languages,
    )
    with suppress(OSError, RuntimeError):
        environment.bytecode_cache = Cache(pattern="radiocert-2-%s.cache")
    return environment
