"""The formal part of report.html."""

from pathlib import Path

from .display import limit_text, margin_text, quantity_of, summarise, value_text
from .results import Results


def formal_part(folder: Path, results: Results, plots: str) -> str:
    from jinja2 import Environment, PackageLoader

    environment = Environment(loader=PackageLoader(__package__), autoescape=True)
    return environment.get_template("record.html").render(
        results=results,
        items=summarise(results),
        quantity=lambda row: quantity_of(results, row),
        value_text=value_text,
        limit_text=limit_text,
        margin_text=margin_text,
    )
