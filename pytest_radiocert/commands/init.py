"""Write a commented dut.toml and bench.toml for a suite, with JSON Schemas for an editor.

The declaration runs on the simulator as it is. The bench file is refused until its addresses are filled in.
"""

import argparse
import json
from pathlib import Path

from ..errors import InputError, expected_one_of
from ..job.schemas import bench_schema, declaration_schema
from ._common import extensions, say

_SCHEMAS = {"dut.toml": "dut.schema.json", "bench.toml": "bench.schema.json"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("suite", help="such as ggf")
    parser.add_argument("folder", type=Path, nargs="?", default=Path(), help="where to write (default: here)")


def run(options: argparse.Namespace) -> int:
    known = extensions()
    if options.suite not in known.suite_names():
        raise InputError(f'found the suite "{options.suite}", {expected_one_of(options.suite, known.suite_names())}')
    suite = known.suite(options.suite)
    files = {file.name: file.read_bytes() for file in sorted((suite.folder / "starter").glob("*.*"))}
    if not _SCHEMAS.keys() <= files.keys():
        raise InputError(f"the suite {suite.name} has no starter/dut.toml and starter/bench.toml")
    for (name, schema_name), schema in zip(
        _SCHEMAS.items(), (declaration_schema(suite, known), bench_schema(known)), strict=True
    ):
        # Editors with Taplo, such as VS Code's Even Better TOML, read this line.
        files[name] = f"#:schema ./{schema_name}\n".encode() + files[name]
        files[schema_name] = json.dumps(schema, ensure_ascii=False, indent=1).encode()
    if present := [name for name in files if (options.folder / name).exists()]:
        raise InputError(f"nothing was written, as {options.folder.resolve()} already has {', '.join(present)}")
    try:
        options.folder.mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            with (options.folder / name).open("xb") as file:
                file.write(data)
    except OSError as error:
        raise InputError(f"{error.filename} cannot be written: {error.strerror}") from None
    say(f"Wrote {', '.join(files)}.\nTry it on the simulator:  pytest --dut={options.folder / 'dut.toml'}")
    return 0
