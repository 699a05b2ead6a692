"""Validation of a TOML table against a model, with messages that name file, key, value and remedy."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic.functional_validators import ModelWrapValidatorHandler
from pydantic_core import ErrorDetails

from ..errors import InputError, expected_one_of
from ..messages import joined, tr
from .expectations import expectation
from .typed import as_meant

#: What pydantic puts in a key's path for each of the forms that the key may take.
_FORM = re.compile(r"str|int|float|bool|(?:function-\w+|tuple|list|dict|literal|constrained-\w+)\[.*\]")


class WrongKey(ValueError):
    """Raised by a model's validator to point at one of its keys."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


class Model(BaseModel):
    """The base of every table: read-only, and with no unknown key."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, use_attribute_docstrings=False)

    @model_validator(mode="wrap")
    @classmethod
    def _known_keys(cls, table: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(table, dict) and cls.model_config["extra"] == "forbid":
            for key in table:
                if key not in cls.model_fields:
                    raise WrongKey(key, tr("unknown key, {expected}", expected=expected_one_of(key, cls.model_fields)))
        if isinstance(table, dict):
            known = cls.model_fields
            table = {key: as_meant(one, known[key].annotation) if key in known else one for key, one in table.items()}
        return handler(table)


@dataclass
class Source:
    """The file that a table came from. Validators add the other files that it names."""

    path: Path
    named_files: list[Path] = field(default_factory=list)

    def find(self, name: str) -> Path:
        """A file that the table names, which is sought beside the table's own."""
        path = self.path.parent / name.replace("\\", "/")
        if path not in self.named_files:
            self.named_files.append(path)
        return path


M = TypeVar("M", bound=BaseModel)


def validate(model: type[M], table: Mapping[str, Any], source: Source, under: str = "") -> M:
    """The table as a model. `under` is the table's own key, when it is not the whole file."""
    try:
        return model.model_validate(table, context=source)
    except ValidationError as error:
        lines = dict.fromkeys(joined((source.path, _explain(one, under)), ": ") for one in _causes(error.errors()))
        raise InputError(joined(lines, "\n")) from None


def _causes(problems: list[ErrorDetails]) -> list[ErrorDetails]:
    """Without the problems that only follow from another: a list that lost its bad entry, or a form not meant."""
    for problem in problems:
        problem["loc"] = tuple(part for part in problem["loc"] if not _FORM.fullmatch(str(part)))

    def follows(problem: ErrorDetails) -> bool:
        place = problem["loc"]
        within = [one for one in problems if one["loc"][: len(place)] == place and one is not problem]
        if problem["type"] == "too_short":
            return bool(within)
        return problem["type"].endswith("_type") and any(
            one["loc"] != place or not one["type"].endswith("_type") for one in within
        )

    return [problem for problem in problems if not follows(problem)]


def quoted(value: object) -> str:
    """A value as it would stand in the file, cut short if it is long."""
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 80 else text[:77] + "..."


def _explain(problem: ErrorDetails, under: str) -> str:
    key = under + "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in problem["loc"])
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, WrongKey):
        return joined((f"{key}.{cause.key}".lstrip("."), cause), ": ")
    if problem["type"] == "missing":
        return joined((key.lstrip("."), tr("this key is required, but it is missing")), ": ")
    expected = cause if isinstance(cause, Exception) else expectation(problem)
    return tr(
        "{key}: found {found}, {expected}", key=key.lstrip("."), found=quoted(problem["input"]), expected=expected
    )
