"""Keep the Japanese catalogues in step with the code.

    python tools/messages.py            add new messages to the .po files, drop old ones, and compile the .mo files
    python tools/messages.py --check    say what is untranslated, wrong or out of date, and change nothing

Name catalogues, such as `ggf`, to work on those alone.
"""

import io
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path
from string import Formatter

from babel.messages.catalog import Catalog
from babel.messages.extract import extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "pytest_radiocert" / "locale" / "ja" / "LC_MESSAGES"
#: A fixed date keeps the files the same from one run to the next.
_DATE = datetime(2026, 1, 1, tzinfo=UTC)


def sources() -> dict[str, list[Path]]:
    """Each suite and each folder of the core has a catalogue. The core's single modules share the one named `core`."""
    found: dict[str, list[Path]] = {}
    for top in ("pytest_radiocert", "suites", "fixtures"):
        for path in sorted((ROOT / top).rglob("*.py")):
            parts = path.relative_to(ROOT).parts
            found.setdefault(parts[1] if len(parts) > 2 else "core", []).append(path)
    return found


def templates_in(paths: list[Path]) -> list[str]:
    texts = [text for text in (path.read_bytes() for path in paths) if b"tr(" in text]
    return list(
        dict.fromkeys(str(hit[1]) for text in texts for hit in extract("python", io.BytesIO(text), {"tr": None}))
    )


def _read(path: Path) -> dict[str, str]:
    if not path.exists():
        return {}
    with path.open("rb") as file:
        return {str(one.id): str(one.string) for one in read_po(file) if one.id and one.string and not one.fuzzy}


def _files(name: str, templates: list[str], known: dict[str, str]) -> dict[Path, bytes]:
    catalog = Catalog(
        locale="ja",
        project="pytest-radiocert",
        version="",
        header_comment="# The Japanese of pytest-radiocert. A model wrote it, and no native speaker has reviewed it.",
        msgid_bugs_address=" ",
        last_translator=" ",
        language_team=" ",
        creation_date=_DATE,
        revision_date=_DATE,
        fuzzy=False,
    )
    for template in templates:
        catalog.add(template, known.get(template, "")).flags.clear()
    po, mo = io.BytesIO(), io.BytesIO()
    write_po(po, catalog, width=0)
    write_mo(mo, catalog)
    return {FOLDER / f"{name}.po": po.getvalue(), FOLDER / f"{name}.mo": mo.getvalue()}


def placeholders(text: str) -> set[tuple[str, str | None, str | None]] | None:
    """Each placeholder with its format, or None if the braces do not match."""
    try:
        return {(name, spec, conversion) for _, name, spec, conversion in Formatter().parse(text) if name is not None}
    except ValueError:
        return None


def problems_of(template: str, translation: str) -> Iterator[str]:
    if not translation:
        yield f"no translation: {template}"
    elif placeholders(translation) != placeholders(template):
        yield f"other placeholders: {template}"
    # A Japanese Windows console shows cp932. What the English has too, such as µ, is replaced as it is printed.
    if odd := sorted({one for one in translation if one not in template and not one.encode("cp932", "ignore")}):
        yield f"{' '.join(odd)} is not in cp932: {template}"


def problems(names: list[str]) -> Iterator[str]:
    import gettext

    for name, paths in sources().items():
        if (names and name not in names) or not (templates := templates_in(paths)):
            continue
        known, compiled = _read(FOLDER / f"{name}.po"), gettext.NullTranslations()
        if (FOLDER / f"{name}.mo").exists():
            compiled = gettext.GNUTranslations(io.BytesIO((FOLDER / f"{name}.mo").read_bytes()))
        for template in templates:
            yield from (f"{name}.po: {problem}" for problem in problems_of(template, known.get(template, "")))
        if any(compiled.gettext(template) != known.get(template, template) for template in templates):
            yield f"{name}.mo is out of date: run `make messages`"


def update(names: list[str]) -> None:
    """A message that has moved from one folder to another keeps its translation."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    every = {key: text for path in sorted(FOLDER.glob("*.po")) for key, text in _read(path).items()}
    for name, paths in sources().items():
        if (not names or name in names) and (templates := templates_in(paths)):
            for path, data in _files(name, templates, every | _read(FOLDER / f"{name}.po")).items():
                path.write_bytes(data)


if __name__ == "__main__":
    chosen = [word for word in sys.argv[1:] if word != "--check"]
    if "--check" not in sys.argv:
        update(chosen)
    lines = list(problems(chosen))
    print(*lines, f"{len(lines)} problems", sep="\n")
    sys.exit(bool(lines))
