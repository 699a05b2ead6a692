"""A declaration is a set of claims. A suite lists those that its verdicts rest on, and a reading overrules them."""

from dataclasses import dataclass

from .messages import tr


@dataclass(frozen=True)
class Claim:
    """A key that excuses a test, picks a limit or sets a test condition.

    `decides` says which, and `check` says what the key is held against. Without a `check` it stays as declared.
    A contradiction reaches the tests in `affects`, which are names or patterns such as `test_mask*`, and every test
    that the plan excused because of this key.
    """

    key: str
    decides: str
    check: str = ""
    affects: tuple[str, ...] = ("*",)
    #: Its cause can be mended with no change to the declaration, so a contradiction lasts only for one session.
    transient: bool = False
    #: A key of the bench file. It is transient, and its contradiction voids failures too.
    of_bench: bool = False


#: The keys that the radio methods have in common. No reading of the radio's output can check them.
CONDITIONS = (
    Claim("test.purpose", tr("Whether the supply is varied, and whether the environmental tests are made.")),
    Claim("test.warm_up", tr("How long the device runs before it is measured.")),
    Claim("supply.rated", tr("The test voltages.")),
    Claim("supply.range", tr("Narrows the test voltages from ±10 %.")),
    Claim("supply.regulated", tr("Excuses the voltages other than the rated one.")),
    Claim("environment.temperature", tr("The temperatures of the climate test, or that there is none.")),
    Claim("environment.humidity", tr("The humidity of the climate test, or that there is none.")),
)
