"""Pydantic's own complaints, as messages that can be translated."""

from pydantic_core import ErrorDetails

from ..errors import expected_one_of
from ..messages import tr


def expectation(problem: ErrorDetails) -> str:
    """What the key takes, as the end of a message about the value that was found."""
    kind, context = problem["type"], problem.get("ctx", {})
    match kind:
        case "literal_error":
            choices = [choice.strip("' ") for choice in context["expected"].replace(" or ", ", ").split(",")]
            return expected_one_of(str(problem["input"]), choices)
        case "too_short":
            return tr("expected a list of {count} or more", count=context["min_length"])
        case "too_long":
            return tr("expected a list of {count} at most", count=context["max_length"])
        case "greater_than":
            return tr("expected greater than {bound}", bound=_number(context["gt"]))
        case "greater_than_equal":
            return tr("expected greater than or equal to {bound}", bound=_number(context["ge"]))
        case "less_than":
            return tr("expected less than {bound}", bound=_number(context["lt"]))
        case "less_than_equal":
            return tr("expected less than or equal to {bound}", bound=_number(context["le"]))
        case "multiple_of":
            return tr("expected a multiple of {step}", step=_number(context["multiple_of"]))
        case "string_too_short":
            return tr("expected text whose length is at least {count}", count=context["min_length"])
        case "string_too_long":
            return tr("expected text whose length is at most {count}", count=context["max_length"])
        case "string_pattern_mismatch":
            return tr("expected text that matches the pattern '{pattern}'", pattern=context["pattern"])
    return _of_type(kind.partition("_")[0]) or tr("which this key does not take ({kind})", kind=kind)


def _number(bound: object) -> str:
    return str(bound).removesuffix(".0")


def _of_type(name: str) -> str | None:
    """Pydantic begins the name of each complaint about a type with that type, as in `int_parsing`."""
    table, sequence = tr("expected a table"), tr("expected a valid list")
    return {
        **dict.fromkeys(("model", "dict", "mapping", "dataclass"), table),
        **dict.fromkeys(("list", "tuple", "set", "frozen"), sequence),
        "string": tr("expected a valid string"),
        "bool": tr("expected a valid boolean, true or false"),
        "int": tr("expected a valid integer"),
        "float": tr("expected a valid number"),
        "finite": tr("expected a finite number"),
        "date": tr("expected a valid date, such as 2026-03-31"),
        "path": tr("expected a path in quotes"),
    }.get(name)
