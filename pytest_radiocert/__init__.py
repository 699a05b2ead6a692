"""Japanese radio certification tests (特性試験) as pytest suites.

Every pytest run imports this file, so it imports next to nothing. The public names are in `pytest_radiocert.api`.
"""

from pathlib import Path

__version__ = "0.2.0"

# An install puts `suites` and `fixtures` inside this package. In a checkout they lie beside it.
if not (Path(__file__).parent / "suites").is_dir():
    __path__.append(str(Path(__file__).parents[1]))
