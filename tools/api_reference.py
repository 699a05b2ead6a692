"""The reference page of `pytest_radiocert.api`. It is read from the source, so signatures stand as written."""

import ast
import re
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).resolve().parent.parent / "pytest_radiocert"
TASKS = (
    *("declaring", "limits", "planning", "measuring", "emissions"),
    *("radiated", "recording", "simulating", "instruments"),
)
_INTRODUCTION = """# API reference

This page is generated from the code. It lists every name in the modules of `pytest_radiocert.api`, and under each class
the members that are [promised](api.md#what-is-promised). A class that is shown without arguments is one that you are
handed or derive from. [Extending](extending.md) shows the names in use.
"""


class Defined(NamedTuple):
    file: Path
    node: ast.stmt


@cache
def _tree(file: Path) -> ast.Module:
    return ast.parse(file.read_text(encoding="utf-8"))


def _named(node: ast.stmt) -> str | None:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return node.name
    if isinstance(node, ast.Assign | ast.AnnAssign):
        return ast.unparse(node.targets[0] if isinstance(node, ast.Assign) else node.target)
    return None


def definition(file: Path, name: str) -> Defined | None:
    """Where a module's name is defined, following its relative imports. None for one from another package."""
    for node in _tree(file).body:
        if _named(node) == name:
            return Defined(file, node)
        if isinstance(node, ast.ImportFrom) and node.level and any(alias.name == name for alias in node.names):
            return definition(file.parents[node.level - 1] / f"{(node.module or '').replace('.', '/')}.py", name)
    return None


def names_of(task: str) -> Iterator[tuple[str, Defined]]:
    file = PACKAGE / "api" / f"{task}.py"
    [listed] = (node for node in _tree(file).body if isinstance(node, ast.Assign))
    for name in sorted(ast.literal_eval(listed.value), key=str.lower):
        found = definition(file, name)
        assert found, name
        yield name, found


def members_of(owner: Defined) -> dict[str, Defined]:
    """A class's methods, fields and attributes, with those of its bases."""
    assert isinstance(owner.node, ast.ClassDef)
    found: dict[str, Defined] = {}
    for base in reversed(owner.node.bases):
        if parent := definition(owner.file, ast.unparse(base)):
            found |= members_of(parent)
    for statement in ast.walk(owner.node):
        if isinstance(statement, ast.Assign | ast.AnnAssign):
            for name in re.findall(r"\bself\.(\w+)", _named(statement) or ""):
                found.setdefault(name, Defined(owner.file, statement))
    return found | {name: Defined(owner.file, node) for node in owner.node.body if (name := _named(node))}


def summary(defined: Defined) -> str:
    """The first line of the docstring, or the `#:` comment above a value."""
    if isinstance(defined.node, ast.FunctionDef | ast.ClassDef):
        return (ast.get_docstring(defined.node) or "").partition("\n")[0]
    above = defined.file.read_text(encoding="utf-8").split("\n")[: defined.node.lineno - 1]
    comment: list[str] = []
    while above and (line := above.pop().strip()).startswith("#:"):
        comment.insert(0, line[2:].strip())
    return " ".join(comment)


def _arguments(function: ast.FunctionDef) -> str:
    return re.sub(r"^(self|cls)(, |$)", "", ast.unparse(function.args))


def signature(name: str, node: ast.stmt) -> str:
    if isinstance(node, ast.FunctionDef):
        result = ast.unparse(node.returns).strip("'") if node.returns else "None"
        if any(ast.unparse(decorator).endswith("property") for decorator in node.decorator_list):
            return f"{name}: {result}"
        return f"{name}({_arguments(node)}) -> {result}"
    if isinstance(node, ast.AnnAssign):
        return f"{name}: {ast.unparse(node.annotation)}"
    return name


def _constructor(members: dict[str, Defined], keywords_only: bool) -> str:
    if "__init__" in members and isinstance(function := members["__init__"].node, ast.FunctionDef):
        return _arguments(function)
    parts = ["*"] if keywords_only else []
    for name, (_, node) in members.items():
        if isinstance(node, ast.AnnAssign) and "ClassVar" not in ast.unparse(node.annotation):
            default = ast.unparse(node.value) if node.value else ""
            default = "..." if default.startswith(("field(", "Field(", "lambda", "tr(")) else default
            parts.append("*" if name == "_" else f"{name}={default}" if default else name)
    return ", ".join(parts)


def _entry(name: str, defined: Defined, promised: list[str]) -> Iterator[str]:
    node, members = defined.node, {}
    heading = signature(name, node)
    if isinstance(node, ast.ClassDef):
        members = members_of(defined)
        keywords_only = any("kw_only=True" in ast.unparse(decorator) for decorator in node.decorator_list)
        heading = f"class {name}({_constructor(members, keywords_only)})" if "()" in promised else f"class {name}"
    elif isinstance(node, ast.Assign | ast.AnnAssign) and node.value and len(value := ast.unparse(node.value)) < 80:
        heading = f"{name} = {value}"
    yield f"\n### {name}\n\n`{heading}`\n\n{summary(defined)}".rstrip() + "\n"
    rows = [_row(name, one, members[one]) for one in promised if one != "()"]
    yield "".join(f"\n{row}" for row in rows) + "\n" * bool(rows)


def _row(owner: str, name: str, member: Defined) -> str:
    """A method that is called on the class is shown with the class's name."""
    decorators = {ast.unparse(decorator) for decorator in getattr(member.node, "decorator_list", ())}
    shown = f"{owner}.{name}" if decorators & {"classmethod", "staticmethod"} else name
    return f"- `{signature(shown, member.node)}` {summary(member)}".rstrip()


def promised_members() -> dict[str, list[str]]:
    table = tomllib.loads(Path(__file__).with_name("api_members.toml").read_text(encoding="utf-8"))
    return {f"{task}.{name}": members.split() for task, classes in table.items() for name, members in classes.items()}


def page() -> str:
    parts, promised = [_INTRODUCTION], promised_members()
    for task in TASKS:
        parts.append(f"\n## api.{task}\n\n{ast.get_docstring(_tree(PACKAGE / 'api' / f'{task}.py'))}\n")
        for name, defined in names_of(task):
            parts += _entry(name, defined, promised.get(f"{task}.{name}", []))
    return "".join(parts)
