"""SHA256SUMS: the digest of each file of a record, in the form that `sha256sum -c` reads."""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError
from .figures import FOLDER
from .folder import INPUTS, LOG, REPORT
from .journal import JOURNAL, write_whole
from .results import RESULTS

MANIFEST = "SHA256SUMS"
#: The files that are built from the others.
DERIVED = (RESULTS, REPORT)


def digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None


def _digests(folder: Path) -> dict[str, str]:
    files = [folder / name for name in (JOURNAL, LOG, *DERIVED)]
    files += sorted(file for name in (INPUTS, FOLDER) for file in (folder / name).glob("*"))
    return {file.relative_to(folder).as_posix(): digest(file) for file in files if file.is_file()}


def _listed(folder: Path) -> dict[str, str]:
    text = (folder / MANIFEST).read_text(encoding="utf-8", errors="replace")
    return {name: sha for sha, name in re.findall(r"^([0-9a-f]{64}) [ *](.+)$", text, re.MULTILINE)}


def is_sealed(folder: Path) -> bool:
    return (folder / MANIFEST).is_file()


def differences(folder: Path) -> dict[str, str]:
    """Each file that is not as it was sealed: `changed`, `missing` or `added`. None, if there is no manifest."""
    if not is_sealed(folder):
        return {}
    listed, found = _listed(folder), _digests(folder)
    return {
        name: "missing" if name not in found else "added" if name not in listed else "changed"
        for name in listed | found
        if listed.get(name) != found.get(name)
    }


def altered_sources(found: Mapping[str, str]) -> dict[str, str]:
    """Those of the `differences` that rebuilding cannot mend."""
    return {name: how for name, how in found.items() if name not in DERIVED}


def belongs(folder: Path, path: Path) -> bool:
    """Whether writing to a path would alter the record."""
    folder, path = folder.resolve(), path.resolve()
    own = path.parent == folder and path.name in (JOURNAL, LOG, MANIFEST, *DERIVED)
    return own or path.parent in (folder / INPUTS, folder / FOLDER)


def unseal(folder: Path) -> dict[str, str]:
    """Open a record to be added to, and return what was altered. If anything was, the manifest stays as evidence."""
    altered = altered_sources(differences(folder))
    if not altered:
        (folder / MANIFEST).unlink(missing_ok=True)
    return altered


def seal(folder: Path, altered: Mapping[str, str]) -> None:
    """Write the manifest. A file that was found `altered` keeps its old entry, so that it is still found out."""
    before, now = _listed(folder) if altered else {}, _digests(folder)
    entries = {name: before.get(name) if name in altered else now[name] for name in {**now, **altered}}
    lines = "".join(f"{sha}  {name}\n" for name, sha in entries.items() if sha)
    write_whole(folder / MANIFEST, lines.encode(errors="replace"))
