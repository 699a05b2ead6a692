"""JSON Schemas of the two files, for completion in an editor."""

from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema
from pydantic_core.core_schema import WithDefaultSchema

from ..bench.control import CONTROLLERS
from ..config.bench import BenchFile
from ..instruments.base import builtin_drivers, find_driver
from ..suite import Suite
from .extensions import Extensions

Schema = dict[str, Any]


class _WithoutDefaults(GenerateJsonSchema):
    """The defaults are numbers in base units, where the file has text. Before 2.14, pydantic crashes on some too."""

    def default_schema(self, schema: WithDefaultSchema) -> Schema:
        return self.generate_inner(schema["schema"])


def _schema(model: type[BaseModel]) -> Schema:
    return model.model_json_schema(schema_generator=_WithoutDefaults)


def _offer(schema: Schema, table: str, key: str, options: dict[str, list[type[BaseModel]]]) -> None:
    """Name the values of a table's `key`, and add the keys that each of them brings."""
    properties = schema["$defs"][table]["properties"]
    properties[key] = {"enum": sorted(options)}
    for model in (model for models in options.values() for model in models):
        own = _schema(model)
        schema["$defs"] |= own.get("$defs", {})
        for name, allowed in own.get("properties", {}).items():
            known = properties.setdefault(name, allowed)
            properties[name] = known if known == allowed else {"anyOf": [known, allowed]}


def declaration_schema(suite: Suite[Any], extensions: Extensions) -> Schema:
    schema = _schema(suite.declaration)
    schema["properties"]["suite"] = {"const": suite.name}
    kinds = {**CONTROLLERS, **suite.controllers, **extensions.controllers()}
    _offer(schema, "Control", "kind", {name: [kind.Options] for name, kind in kinds.items()})
    return schema


def bench_schema(extensions: Extensions) -> Schema:
    schema, added = _schema(BenchFile), extensions.drivers()
    named = {name: driver for name in (*builtin_drivers(), *added) if (driver := find_driver(name, "", added))}
    options: dict[str, list[type[BaseModel]]] = {name: [driver.Options] for name, driver in named.items()}
    by_hand = (find_driver("manual", role, added) for role in sorted({driver.role for driver in named.values()}))
    options["manual"] = [driver.Options for driver in by_hand if driver]
    _offer(schema, "InstrumentEntry", "driver", options)
    return schema
