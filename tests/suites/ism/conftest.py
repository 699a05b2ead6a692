import pytest

from pytest_radiocert.config.model import Source, validate
from suites.ism.declaration import Ism
from tests.support import table_of


@pytest.fixture
def example():
    """An example's table, with changes."""
    return lambda name, **changes: table_of(f"suites/ism/examples/{name}.toml", **changes)


@pytest.fixture
def declare(example, tmp_path):
    """An example's declaration, with changes."""
    return lambda name, **changes: validate(Ism, example(name, **changes), Source(tmp_path / "dut.toml"))
