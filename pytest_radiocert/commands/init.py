"""`radiocert init`."""

import argparse
import json
from pathlib import Path

from ..errors import InputError, expected_one_of
from ..job.schemas import bench_schema, declaration_schema
from ..messages import language, tr
from ._common import extensions, say

SUMMARY = tr("Write a commented dut.toml and bench.toml for a suite, with JSON Schemas for an editor.")
DETAILS = tr(
    "The declaration runs on the simulator as it is. The bench file is refused until its addresses are filled in."
)

_SCHEMAS = {"dut.toml": "dut.schema.json", "bench.toml": "bench.schema.json"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("suite", help=tr("such as ggf"))
    parser.add_argument("folder", type=Path, nargs="?", default=Path(), help=tr("where to write (default: here)"))


def _starters(folder: Path) -> dict[str, bytes]:
    """The files to write. In Japanese, a twin such as dut.ja.toml takes the place of dut.toml."""
    files = {}
    for file in sorted(folder.glob("*.*")):
        if not file.stem.endswith(".ja"):
            twin = file.with_suffix(f".ja{file.suffix}")
            files[file.name] = (twin if language() == "ja" and twin.exists() else file).read_bytes()
    return files


def run(options: argparse.Namespace) -> int:
    known = extensions()
    if options.suite not in known.suite_names():
        raise InputError(
            tr(
                'found the suite "{suite}", {expected}',
                suite=options.suite,
                expected=expected_one_of(options.suite, known.suite_names()),
            )
        )
    suite = known.suite(options.suite)
    files = _starters(suite.folder / "starter")
    if not _SCHEMAS.keys() <= files.keys():
        raise InputError(tr("the suite {name} has no starter/dut.toml and starter/bench.toml", name=suite.name))
    for (name, schema_name), schema in zip(
        _SCHEMAS.items(), (declaration_schema(suite, known), bench_schema(known)), strict=True
    ):
        # Editors with Taplo, such as VS Code's Even Better TOML, read this line.
        files[name] = f"#:schema ./{schema_name}\n".encode() + files[name]
        files[schema_name] = json.dumps(schema, ensure_ascii=False, indent=1).encode()
    if present := [name for name in files if (options.folder / name).exists()]:
        raise InputError(
            tr(
                "nothing was written, as {folder} already has {present}",
                folder=options.folder.resolve(),
                present=", ".join(present),
            )
        )
    try:
        options.folder.mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            with (options.folder / name).open("xb") as file:
                file.write(data)
    except OSError as error:
        raise InputError(
            tr("{filename} cannot be written: {strerror}", filename=error.filename, strerror=error.strerror)
        ) from None
    say(
        tr(
            "Wrote {files}.\nTry it on the simulator:  pytest --dut={folder}",
            files=", ".join(files),
            folder=options.folder / "dut.toml",
        )
    )
    return 0
