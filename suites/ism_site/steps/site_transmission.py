"""The `link` fixture: the level that crosses the site, from the bench or from the declared files."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from pytest_radiocert.api.instruments import Mast, NetworkAnalyzer, Stimulus
from pytest_radiocert.api.measuring import Array, Bench, PortGenerator, PortReceiver
from pytest_radiocert.api.planning import Tone
from pytest_radiocert.api.recording import show, tr

from ..plan.site_readings import DIRECT, NOISE
from ..plan.surveys import STEPS_M, Placement, Survey
from ..theory.networks import loss_db
from ..theory.site_theory import site_vswr_db
from .network_rig import NETWORK_ANALYZER
from .series import Series

#: Noise raises a weak level and flattens a ripple, so it could pass a bad site. At this ratio it adds under 1 dB.
CLEAR_OF_NOISE_DB = 20.0
_DWELL_S = 0.01
_LOOPS = {
    "Hx": tr("upright, on one axis"),
    "Hy": tr("upright, side by side in one plane"),
    "Hz": tr("level, side by side in one plane"),
}


class _References(dict[str, Array]):
    """The readings through the cables alone that have been taken in this session."""


class Link:
    def __init__(self, bench: Bench, survey: Survey) -> None:
        self._bench, self._survey, self._file = bench, survey, survey.pair.readings
        self._rows = survey.rows(self._file) if self._file else None
        self.hz = self._file.hz[self._rows].clip(*survey.reach_hz) if self._file else survey.measured_hz

    def loss(self, placement: Placement) -> Series:
        """V_DIRECT + a_ATT - V_SITE. Over a ground plane, V_SITE is the highest level from 1 to 4 m."""
        direct_db, noise_db = self._direct_db(), self._noise_db()
        (site_db,) = self._levels_db(placement)
        return self._series(direct_db + self._survey.attenuator_db - site_db, np.minimum(direct_db, site_db), noise_db)

    def site_vswr(self, placement: Placement) -> Series:
        """The spread of the six levels, each referred to the first one's distance. An amplifier's gain cancels."""
        noise_db, levels_db = self._noise_db(), self._levels_db(placement)
        found = self._series(site_vswr_db(levels_db, np.array(placement.distances_m)), levels_db.min(axis=0), noise_db)
        # Six readings of a dead cable, or six copies of one reading, look like a good site.
        if noise_db is None:
            doubt = tr(
                "{note} has no `{noise}` reading to show that its levels are the signal's", note=found.note, noise=NOISE
            )
        elif len(np.unique(levels_db, axis=0)) < len(levels_db):
            doubt = tr("two of the six positions have the very same readings")
        else:
            return found
        return replace(found, doubt=found.doubt or doubt, partial=not found.doubt)

    def _series(self, values: Array, weakest_db: Array, noise_db: Array | None) -> Series:
        series = Series(self.hz, values, doubt=self._survey.expiry)
        if self._file:
            series = replace(series, origin="imported", note=self._file.file)
        if noise_db is None or (clear_db := weakest_db - noise_db).min() >= CLEAR_OF_NOISE_DB:
            return series
        where = tr(
            "{clear_db:.0f} dB over the noise at {hz}",
            clear_db=clear_db.min(),
            hz=show(self.hz[clear_db.argmin()], "Hz"),
        )
        return replace(
            series,
            doubt=tr(
                "the level is only {where}, not {clear_of_noise_db:g} dB; raise site.level",
                where=where,
                clear_of_noise_db=CLEAR_OF_NOISE_DB,
            ),
        )

    def _direct_db(self) -> Array:
        pad_db = self._survey.attenuator_db
        through = tr("through the {pad_db:g} dB attenuator", pad_db=pad_db) if pad_db else tr("with an adapter")
        return self._once(
            DIRECT, tr("Join the two antenna cables {through}, with any amplifier in its place.", through=through)
        )

    def _noise_db(self) -> Array | None:
        if self._file and NOISE not in self._file:
            return None
        names = self._survey.names
        receive = f'"{names["receive"]}"' if "receive" in names else tr("the field probe")
        return self._once(
            NOISE, tr("Put a 50 Ω load on the transmitting cable, and {receive} on the receiving one.", receive=receive)
        )

    def _once(self, name: str, text: str) -> Array:
        """A reading that serves all placements of this pair, until the run ends."""
        if self._file:
            return self._file[name][self._rows]
        key = f"{self._survey.key} {name}"
        if key not in (known := self._bench.remembered(_References)):
            self._bench.operator.instruct(
                "site_cables", tr("RF is off. {text}", text=text), survey=self._survey, cabling=name
            )
            with self._transmitting() as read_db:
                known[key] = read_db()
        return known[key]

    def _levels_db(self, placement: Placement) -> Array:
        if self._file:
            return np.array([self._file[name][self._rows] for name in placement.readings])
        levels_db = []
        for step in range(len(placement.distances_m)):
            text = tr("RF is off. {placement}", placement=self._directions(placement, step))
            self._bench.operator.instruct("site_antennas", text, survey=self._survey, placement=placement, step=step)
            levels_db.append(self._highest_db(placement) if self._survey.kind == "attenuation" else self._read_db())
        return np.array(levels_db)

    def _read_db(self) -> Array:
        with self._transmitting() as read_db:
            return read_db()

    def _highest_db(self, placement: Placement) -> Array:
        mast = self._bench.instrument("mast", Mast)
        mast.polarize("horizontal" if placement.polarization == "horizontal" else "vertical")
        # These steps miss the top of the narrowest lobe at 1 GHz by under 0.2 dB.
        heights_m = np.linspace(1, 4, 121 if self._survey.distance_m == 3 else 61).round(3).tolist()
        highest_db = np.full(len(self.hz), -np.inf)
        with self._transmitting() as read_db:
            for height_m in heights_m if mast.height_m() < 2.5 else reversed(heights_m):
                mast.lift(height_m)
                highest_db = np.maximum(highest_db, read_db())
        return highest_db

    @contextmanager
    def _transmitting(self) -> Iterator[Callable[[], Array]]:
        """The reading of all frequencies. RF is off afterwards, since a person is about to go to the antennas."""
        bench, hz, level_dbm = self._bench, self.hz, self._survey.site.level
        if self._survey.site.instrument == "generator":
            generator = PortGenerator(bench)
            # Narrow, for less noise, but wide enough for two references that differ by 2 ppm.
            width_hz = {"insertion_loss": 200.0, "vswr": 120e3}.get(self._survey.kind, 9e3)

            def at(hz: float) -> float:
                generator.emit(Tone(hz, level_dbm))
                # Each reading ranges afresh, so that a weak one has the attenuation that the noise was read with.
                return PortReceiver(bench).read(hz, "peak", dwell_s=max(_DWELL_S, 10 / width_hz), bandwidth_hz=width_hz)

            try:
                yield lambda: np.array([at(one) for one in hz.tolist()])
            finally:
                generator.off()
            return
        analyzer = bench.instrument(NETWORK_ANALYZER, NetworkAnalyzer)
        # A calibration that was left on could lapse between V_DIRECT and V_SITE, and would hide the port's level.
        analyzer.drop_correction()
        # The coarsest even sweep that has a point on each of the method's frequencies.
        offsets_hz = np.round(hz - hz[0]).astype(np.int64)
        rows = offsets_hz // np.gcd.reduce(offsets_hz)
        stimulus = Stimulus(
            start_hz=hz[0], stop_hz=hz[-1], points=int(rows[-1]) + 1, parameter="S21", level_dbm=level_dbm
        )
        try:
            yield lambda: -loss_db(analyzer.sweep(stimulus)[rows])
        finally:
            analyzer.off()

    def _directions(self, placement: Placement, step: int) -> str:
        survey, names = self._survey, self._survey.names
        inside, outside = f'"{names["transmit"]}"', f'"{names.get("receive")}"'
        if "receive" not in names:
            inside, outside = tr("the field probe"), inside
        where = tr("at the {position} of the test volume", position=_worded(placement.position))
        if step:
            way = tr("farther off") if placement.distances_m[step] > placement.distances_m[0] else tr("nearer")
            where = tr(
                "{step_cm:g} cm from the {position} position, {way}",
                step_cm=STEPS_M[step] * 100,
                position=_worded(placement.position),
                way=way,
            )
        if survey.kind == "insertion_loss":
            pose = tr(
                "Both loops are {loops} ({polarization}), centred 1.3 m high.",
                loops=_LOOPS[placement.polarization],
                polarization=placement.polarization,
            )
        else:
            pose = tr(
                "Both are in {polarization} polarisation, facing each other.",
                polarization=_worded(placement.polarization),
            )
        height = tr(", {height_m:g} m high", height_m=placement.height_m) if placement.height_m else ""
        height += tr(", at the volume's {level}", level=_worded(placement.level)) if placement.level else ""
        return tr(
            "Put {inside} {where}{height}, {distance_m:.2f} m from {outside}. {pose}",
            inside=inside,
            where=where,
            height=height,
            distance_m=placement.distances_m[step],
            outside=outside,
            pose=pose,
        )


def _worded(name: str) -> str:
    """A position, a level or a polarisation, as a prompt names it."""
    words = (
        tr("center"),
        tr("front"),
        tr("rear"),
        tr("left"),
        tr("right"),
        tr("top"),
        tr("middle"),
        tr("bottom"),
        tr("horizontal"),
        tr("vertical"),
    )
    return next((word for word in words if word == name), name)
