import pytest

from tests.support import ROOT, merged, table_of


@pytest.fixture
def terminal():
    """An example, cut down to one frequency and one mode, with changes."""

    def terminal(example="bgan", **changes):
        table = table_of(f"suites/inmarsat/examples/{example}.toml", test={"purpose": "conformity"}, third_party=None)
        radio = table["radio"] | {"frequencies": ["1643.5 MHz"], "modes": table["radio"]["modes"][:1]}
        for key in {"antenna_gain", "feeder_loss"} & radio.keys():
            radio[key] = str(ROOT / "suites/inmarsat/examples" / radio[key])
        table["limits"] = {key: value for key, value in table.get("limits", {}).items() if "16qam" not in key}
        return merged(table | {"radio": radio}, changes)

    return terminal
