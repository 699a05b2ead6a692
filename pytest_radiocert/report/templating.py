"""The Jinja environment of a package's `templates` folder."""

from contextlib import suppress
from typing import Any

from ..messages import Message, joined
from .headings import both, languages_of

#: English of more characters than this gets a line of its own, under the Japanese.
_LONGEST_BESIDE = 36


def _in_both_languages(value: Any) -> Any:
    """A page shows a message in Japanese with its English, whatever the terminal's language."""
    from markupsafe import Markup

    if type(value) is not Message:
        return value
    japanese, english = languages_of(value)
    if not english:
        return japanese
    kind = "en under" if len(english) > _LONGEST_BESIDE else "en"
    return Markup('{} <span class="{}" lang="en">{}</span>').format(japanese, kind, english)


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
    # Jinja's own `join` would lose the translations. `both` is for where no element may stand, as in a title.
    environment.filters |= {"joined": joined, "both": both}
    with suppress(OSError, RuntimeError):
        environment.bytecode_cache = Cache(pattern="radiocert-3-%s.cache")
    return environment
