"""Which generator makes which test signal."""

import math

from ..config.bench import BenchFile
from ..errors import BenchError
from ..instruments.base import role_of
from ..messages import tr
from ..plan import Feed, Tone
from .paths import ends


def comb(feed: Feed) -> Tone | None:
    """Several waves of one kind as a single multi-carrier waveform, centred between the outermost two.

    Its name lists each wave's offset in MHz, with its level in brackets if it is under the strongest:
    "isdbt -6 0(-10) 6". Its level is the waves' total power.
    """
    kinds = {tone.waveform for tone in feed.tones}
    if len(feed.tones) < 2 or len(kinds) > 1 or None in kinds:
        return None
    tones = sorted(feed.tones, key=lambda tone: tone.hz)
    center_hz, top_dbm = (tones[0].hz + tones[-1].hz) / 2, max(tone.dbm for tone in tones)
    waves = [
        f"{round((tone.hz - center_hz) / 1e6, 3) + 0:g}"
        + (f"({round(tone.dbm - top_dbm, 2):g})" if tone.dbm < top_dbm - 0.005 else "")
        for tone in tones
    ]
    total_dbm = 10 * math.log10(sum(10 ** (tone.dbm / 10) for tone in tones))
    return Tone(center_hz, total_dbm, f"{tones[0].waveform} {' '.join(waves)}")


def assign(bench: BenchFile, feed: Feed) -> dict[str, Tone]:
    """A generator for each tone if enough of them reach the port, else one with a multi-carrier waveform."""
    generators = [ends(path)[0] for path in bench.paths if ends(path)[1] == feed.port]
    generators = sorted((name for name in generators if role_of(name) == "generator"), key=lambda n: (len(n), n))
    if feed.tones and not generators:
        raise BenchError(tr("the bench file has no [paths.generator_to_{port}]", port=feed.port))

    def lacks(name: str, tone: Tone) -> bool:
        entry = bench.instruments.get(name)
        return bool(entry and tone.waveform and tone.waveform not in (entry.model_extra or {}).get("waveforms", {}))

    each = dict(zip(generators, feed.tones, strict=False))
    lacking = [(name, tone) for name, tone in each.items() if lacks(name, tone)]
    if len(each) == len(feed.tones) and not lacking:
        return each
    together = comb(feed)
    if together and not lacks(generators[0], together):
        return {generators[0]: together}
    if len(each) == len(feed.tones):
        raise BenchError(
            tr('instruments.{name}.waveforms has no "{waveform}"', name=lacking[0][0], waveform=lacking[0][1].waveform)
        )
    if together:
        raise BenchError(
            tr(
                "{count} signals at once need as many generators with a path to {port}, "
                'or the waveform "{waveform}" in instruments.{name}.waveforms',
                count=len(feed.tones),
                port=feed.port,
                waveform=together.waveform,
                name=generators[0],
            )
        )
    raise BenchError(
        tr(
            "{count} signals at once need as many generators with a path to {port}",
            count=len(feed.tones),
            port=feed.port,
        )
    )
