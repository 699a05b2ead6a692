"""Print a pin for the lowest version of each dependency that pyproject.toml admits, as constraints for pip."""

import re
import tomllib
from pathlib import Path


def lowest(requirement: str) -> str:
    """`name==1.2` for `name>=1.2,<2`. An environment marker is kept."""
    versions, semicolon, marker = requirement.partition(";")
    name, bound = re.match(r"[\w.-]+", versions), re.search(r"(?:>=|==|~=)\s*([\w.]+)", versions)
    if not (name and bound):
        raise SystemExit(f'The dependency "{requirement}" in pyproject.toml has no lowest version.')
    return f"{name[0]}=={bound[1]}{semicolon}{marker}"


if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    print(*map(lowest, project["dependencies"]), sep="\n")
