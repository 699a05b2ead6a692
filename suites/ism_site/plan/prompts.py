"""The set-ups, as the operator is asked for them."""

from pytest_radiocert.api.planning import Wording
from pytest_radiocert.api.recording import tr

WORDING = Wording(
    setups={
        "equipment": lambda name: tr('Bring the equipment that is declared as "{name}" to the bench.', name=name),
        "antennas": lambda survey: tr(
            'Get the pair of antennas for "{survey}" ready.', survey=survey.replace("_", " ")
        ),
        "placement": lambda name: tr('The next placement is "{name}".', name=name),
    }
)
