"""SHA256SUMS: the digest of every file of a record, in the form that `sha256sum -c` reads.

While a record is being added to, its manifest has another name. So what was sealed can still be checked after a kill.
"""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path

from ..errors import InputError
from ..messages import tr
from .figures import FOLDER
from .folder import INPUTS, LOG, REPORT, RESULTS, SUPERSEDED
from .journal import JOURNAL, Journal, RecordError, read_journal, write_whole

MANIFEST = "SHA256SUMS"
_OPENED = "SHA256SUMS.opened"
_LOCK = "workers.lock"
#: The files that are built from the others.
DERIVED = (RESULTS, REPORT)
_OWN = (JOURNAL, LOG, MANIFEST, _OPENED, *DERIVED)
_FOLDERS = (INPUTS, FOLDER, SUPERSEDED)
#: What a record may hold unlisted, if its first entry does not say `sealed_whole`.
_ONCE_UNLISTED = re.compile(r"results\.(?!json$)\w+|report\.pdf|junit\.xml")


def digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(tr("{path} cannot be read: {strerror}", path=path, strerror=error.strerror)) from None


def _digests(folder: Path) -> dict[str, str]:
    """Of every file at any depth. What is no plain file, such as a link to a folder, has an empty digest."""
    paths = []
    for parent, folders, files in os.walk(folder):
        paths += [Path(parent, name) for name in files] + [p for n in folders if (p := Path(parent, n)).is_symlink()]
    found = {path.relative_to(folder).as_posix(): digest(path) if path.is_file() else "" for path in sorted(paths)}
    # A parallel run takes its empty lock file before it opens the record.
    if found.get(_LOCK) == hashlib.sha256().hexdigest():
        del found[_LOCK]
    return {name: sha for name, sha in found.items() if name not in (MANIFEST, _OPENED)}


def _listed(folder: Path) -> dict[str, str] | None:
    file = next((folder / name for name in (MANIFEST, _OPENED) if (folder / name).is_file()), None)
    if file is None:
        return None
    text = file.read_text(encoding="utf-8-sig", errors="surrogateescape")
    return {name: sha for sha, name in re.findall(r"^([0-9a-f]{64}) [ *](.+)$", text, re.MULTILINE)}


def _write(folder: Path, entries: Mapping[str, str | None]) -> None:
    # A name with a line break could pose as a second entry. Left out, the file is found as an added one.
    lines = "".join(f"{sha}  {name}\n" for name, sha in entries.items() if sha and not re.search("[\r\n]", name))
    write_whole(folder / MANIFEST, lines.encode(errors="surrogateescape"))


def is_sealed(folder: Path) -> bool:
    return (folder / MANIFEST).is_file()


def is_as_sealed(folder: Path, *names: str) -> bool:
    """Whether the record is sealed, and these files of it are unchanged."""
    listed = (is_sealed(folder) and _listed(folder)) or {}
    return all(name in listed and (folder / name).is_file() and listed[name] == digest(folder / name) for name in names)


def is_export(name: str) -> bool:
    """Whether a file of a record is one that was made from it for somebody else, such as its PDF."""
    return "/" not in name and name not in _OWN


def uncovered(folder: Path) -> list[str]:
    """The exports in a record from a release whose manifest left them out. Nothing can be said of those."""
    listed = _listed(folder) or {}
    names = sorted(p.name for p in folder.iterdir() if _ONCE_UNLISTED.fullmatch(p.name) and p.name not in listed)
    if names and (folder / JOURNAL).is_file() and not next(read_journal(folder), {}).get("sealed_whole"):
        return names
    return []


def _only_grew(path: Path, sha: str | None) -> bool:
    """Whether a file still begins with the lines that had this digest."""
    running = hashlib.sha256()
    with path.open("rb") as file:
        for line in file:
            # The sealed part may have ended in a torn line, so the line's end is a part of its own.
            for part in (line[:-1], line[-1:]):
                if running.hexdigest() == sha:
                    return True
                running.update(part)
    return running.hexdigest() == sha


def journal_is_altered(folder: Path) -> bool:
    listed = _listed(folder)
    if listed is None or not (folder / JOURNAL).is_file() or listed.get(JOURNAL) == digest(folder / JOURNAL):
        return False
    return is_sealed(folder) or not _only_grew(folder / JOURNAL, listed.get(JOURNAL))


def differences(folder: Path) -> dict[str, str]:
    """Each file that is not as it was sealed: `changed`, `missing` or `added`. None, if it never was sealed."""
    listed = _listed(folder)
    if listed is None:
        return {}
    found, unknown, opened = _digests(folder), uncovered(folder), not is_sealed(folder)

    def expected(name: str, how: str) -> bool:
        if how == "missing":
            # An export is made to be taken away.
            return is_export(name)
        if how == "added":
            return name in unknown or (opened and name.partition("/")[0] in _FOLDERS)
        return opened and name in (JOURNAL, LOG) and _only_grew(folder / name, listed[name])

    differing = {
        name: "missing" if name not in found else "added" if name not in listed else "changed"
        for name in listed | found
        if listed.get(name) != found.get(name)
    }
    return {name: how for name, how in differing.items() if not expected(name, how)}


def altered_sources(found: Mapping[str, str]) -> dict[str, str]:
    """Those of the `differences` that rebuilding cannot mend."""
    return {name: how for name, how in found.items() if name not in DERIVED}


def check_output(path: Path) -> None:
    """Refuse a file for a page or an export, if writing it would alter a record, whichever that is."""
    whole = path.resolve()
    own = _is_record(whole.parent) and whole.name.lower() in map(str.lower, _OWN)
    if own or any(map(_is_record, whole.parent.parents)) or path.is_dir():
        raise InputError(tr("{path} is a folder, or a file of the record itself; name another file", path=path))


def _is_record(folder: Path) -> bool:
    return (folder / JOURNAL).is_file() and any((folder / name).exists() for name in (INPUTS, RESULTS, MANIFEST))


def unseal(folder: Path) -> dict[str, str]:
    """Open a record to be added to, and return what was altered."""
    altered = altered_sources(differences(folder))
    if not is_sealed(folder):
        _note_lost_manifest(folder)
    # Once opened, a journal may grow. One that has grown already must go on being found out.
    elif JOURNAL not in altered:
        _move(folder / MANIFEST, folder / _OPENED)
    return altered


def _note_lost_manifest(folder: Path) -> None:
    """Removing the manifest must not be a way to get a changed record sealed. One that was cut off says so itself."""
    if (_listed(folder) or {}).get(JOURNAL) == digest(folder / JOURNAL):
        return
    # A run that its guardian had to end was never sealed.
    events = (event for event in read_journal(folder) if not event.get("by_guardian"))
    kinds = [event["kind"] for event in events if event["kind"] in ("session", "end", "resealed")]
    if kinds[-1:] == ["end"]:
        Journal.append(folder, "resealed")


def supersede(folder: Path, also: Iterable[str] = ()) -> None:
    """Before the journal grows, put the exports away, so that none passes for the record as it is now."""
    listed = _listed(folder) or {}
    names = [name for name in listed if (is_export(name) or name in also) and (folder / name).is_file()]
    names = [name for name in names if digest(folder / name) == listed[name]]
    place = next(path for number in count(1) if not (path := folder / SUPERSEDED / str(number)).exists())
    for name in names + (uncovered(folder) if listed else []):
        _move(folder / name, place / name)


def _move(source: Path, target: Path) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        source.replace(target)
    except OSError as error:
        raise RecordError(
            tr(
                "{source} cannot be moved, as when another program has it open: {strerror}",
                source=source,
                strerror=error.strerror,
            )
        ) from None


def seal(folder: Path, altered: Mapping[str, str]) -> None:
    """Write the manifest. A file that was found `altered` keeps its old entry, so that it is still found out."""
    before, now, unknown = _listed(folder) or {}, _digests(folder), uncovered(folder)
    names = [name for name in {**now, **altered} if name not in unknown]
    _write(folder, {name: before.get(name) if name in altered else now[name] for name in names})
    (folder / _OPENED).unlink(missing_ok=True)


def add_export(path: Path) -> None:
    """List a file that was just written, if it lies in a sealed record."""
    folder = path.resolve().parent
    if _is_record(folder) and is_sealed(folder) and path.is_file():
        _write(folder, {**(_listed(folder) or {}), path.name: digest(path)})


def write_export(path: Path, text: str) -> None:
    """Write a page that may be asked for inside a record's folder, and leave that record's seal whole."""
    check_output(path)
    write_whole(path, text.encode(errors="replace"))
    add_export(path)
