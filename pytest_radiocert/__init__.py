"""Japanese radio certification tests (特性試験) as pytest suites.

Every pytest run imports this file, so it imports nothing. The public names are in `pytest_radiocert.api`.
"""

__version__ = "0.1.0"
