"""Running a declaration through the plugin, and reading what it left."""

import json
import math
import tomllib
from dataclasses import dataclass
from pathlib import Path

from pytest_radiocert.config.writing import toml_text

ROOT = Path(__file__).resolve().parent.parent


def dbm(watts):
    return 10 * math.log10(watts * 1e3)


def merged(table, changes):
    """A table with changes, to any depth. None removes a key."""
    table = dict(table)
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        else:
            table[key] = merged(table.get(key, {}), value) if isinstance(value, dict) else value
    return table


def table_of(path, **changes):
    """A TOML file of the project, by its path from the root, with changes."""
    return merged(tomllib.loads((ROOT / path).read_text(encoding="utf-8")), changes)


def write_toml(path, table):
    path.write_text(toml_text(table), encoding="utf-8")
    return path


def examples(suite, folder="examples"):
    return sorted((ROOT / "suites" / suite / folder).glob("*.toml"))


@dataclass
class Outcome:
    status: int
    output: str
    folder: Path

    @property
    def results(self):
        assert (self.folder / "results.json").exists(), self.output
        return json.loads((self.folder / "results.json").read_text(encoding="utf-8"))

    @property
    def verdict(self):
        return self.results["verdict"]

    def rows(self, quantity=None, **conditions):
        """The judged measurements, of one quantity and under some conditions if they are given."""
        return [
            row
            for row in self.results["measurements"]
            if row["verdict"] != "info"
            and quantity in (None, row["quantity"])
            and conditions.items() <= row["conditions"].items()
        ]

    def highest(self, quantity, **conditions):
        rows = self.rows(quantity, **conditions)
        assert rows, self.output
        return max(rows, key=lambda row: row["value"])

    def failed_items(self):
        return {row["item"] for row in self.rows() if row["verdict"] == "fail"}
