"""The instruments that need no tone: supply, switch, positioners, chamber, call box and network analyser."""

from functools import partial

import numpy as np

from ..instruments.call_box import Call, CallBox, Carrier
from ..instruments.network_analyzer import NetworkAnalyzer, Stimulus
from ..instruments.positioners import HORIZONTAL, VERTICAL, WITHIN_DEG, WITHIN_M, Mast, Turntable
from ..instruments.roles import Chamber, Supply, Switch
from ..messages import tr
from .trial import Outcome, Trial

#: Too little to start a device that was left connected, or to hurt anybody.
_LOW_DC_V, _LOW_AC_V = 0.5, 10.0
_SETTLE_S = 5.0
_TURN_DEG, _LIFT_M = 5.0, 0.05


def _allowed(trial: Trial, question: str) -> bool:
    return trial.attended and trial.bench.operator.agrees("self_test", question)


def check_supply(trial: Trial, name: str) -> None:
    bench = trial.bench
    supply, declared = bench.instrument(name, Supply), bench.declaration.supply
    limit_a, hz = (declared.current_limit, declared.frequency) if declared else (None, None)
    # An AC source's meter is coarse at the bottom of its range.
    floor_v = 1.0 if hz else 0.03

    def settled_v(volts: float) -> float:
        deadline_s = bench.clock.now() + _SETTLE_S
        while abs((read_v := supply.read_v()) - volts) > 0.01 * volts + floor_v and bench.clock.now() < deadline_s:
            bench.clock.sleep(0.25)
        return read_v

    def read_back(volts: float) -> Outcome:
        try:
            supply.on(volts, limit_a, hz)
            on_v = settled_v(volts)
        finally:
            supply.off()
        off_v = settled_v(0)
        # With no load, its output capacitor is slow to empty.
        right = abs(on_v - volts) <= 0.01 * volts + floor_v and abs(off_v) <= 0.5 * volts
        return right, tr("It reads {on_v:.3f} V when on, and {off_v:.3f} V when off.", on_v=on_v, off_v=off_v)

    low_v = _LOW_AC_V if hz else _LOW_DC_V
    trial.check(name, tr("read-back at {low_v:g} V", low_v=low_v), partial(read_back, low_v))
    if planned := sorted({case.voltage_v for case in bench.plan.possible().values() if case.voltage_v}):
        if _allowed(
            trial,
            tr(
                "The supply will give up to {planned:g} V. Is its output disconnected and safe to use?",
                planned=planned[-1],
            ),
        ):
            for volts in dict.fromkeys((planned[0], planned[-1])):
                trial.check(name, tr("read-back at {volts:g} V", volts=volts), partial(read_back, volts))
        else:
            trial.skip(name, tr("the plan's voltages"), tr("Nobody confirmed that its output is disconnected."))


def check_switch(trial: Trial, name: str) -> None:
    bench = trial.bench
    switch = bench.instrument(name, Switch)
    channels = sorted({path.close for path in bench.file.paths.values() if path.close and path.switch == name})

    def close(channel: str) -> Outcome:
        try:
            switch.route(channel, [other for other in channels if other != channel])
        finally:
            bench.paths.distrust()
        switch.route(None, [channel])
        return True, tr("It reports the channel as closed.")

    for channel in channels:
        trial.check(name, tr("channel {channel}", channel=channel), partial(close, channel))


def check_turntable(trial: Trial, name: str) -> None:
    table = trial.bench.instrument(name, Turntable)

    def move() -> Outcome:
        home_deg = table.azimuth_deg()
        step_deg = _TURN_DEG if home_deg < 180 else -_TURN_DEG
        table.turn(home_deg + step_deg)
        moved_deg = table.azimuth_deg() - home_deg
        table.turn(home_deg)
        return abs(moved_deg - step_deg) <= WITHIN_DEG, tr(
            "Told to turn {step_deg:+g}°, it reports {moved_deg:+.1f}°.", step_deg=step_deg, moved_deg=moved_deg
        )

    trial.check(name, tr("a small move"), move)


def check_mast(trial: Trial, name: str) -> None:
    mast = trial.bench.instrument(name, Mast)

    def move() -> Outcome:
        home_m = mast.height_m()
        step_m = _LIFT_M if home_m < 2 else -_LIFT_M
        mast.lift(home_m + step_m)
        moved_m = mast.height_m() - home_m
        mast.lift(home_m)
        return abs(moved_m - step_m) <= WITHIN_M, tr(
            "Told to move {step_cm:+g} cm, it reports {moved_cm:+.1f} cm.", step_cm=step_m * 100, moved_cm=moved_m * 100
        )

    trial.check(name, tr("a small move"), move)
    if not _allowed(
        trial, tr("The antenna will be turned to each polarisation. Is it clear of the floor and the cables?")
    ):
        trial.skip(name, tr("polarisation"), tr("Nobody confirmed that the antenna is free to turn."))
        return

    def polarize() -> Outcome:
        mast.polarize(HORIZONTAL)
        mast.polarize(VERTICAL)
        # Makers number the two in opposite ways, so only an eye can tell.
        if trial.bench.operator.agrees("self_test_polarization", tr("Is the antenna vertical now?")):
            return True, tr("The operator saw it vertical when it was told to be.")
        return False, tr("It was told to be vertical, and the operator saw that it was not.")

    trial.check(name, tr("polarisation"), polarize)


def check_chamber(trial: Trial, name: str) -> None:
    chamber = trial.bench.instrument(name, Chamber)

    def hold() -> Outcome:
        celsius, _ = chamber.read()
        if not -80 <= celsius <= 200:
            return False, tr("It reads {celsius:g} °C, which no chamber has.", celsius=celsius)
        try:
            chamber.hold(round(celsius), None)
        finally:
            chamber.standby()
        return True, tr(
            "It reads {celsius:g} °C, takes that as its set point, and goes back to standby.", celsius=celsius
        )

    trial.check(name, tr("reading and set point"), hold)
    trial.skip(name, tr("reaching a climate"), tr("It takes longer than the self-test may."))


def check_call_box(trial: Trial, name: str) -> None:
    box = trial.bench.instrument(name, CallBox)
    carriers = (Carrier(3500e6, 20, 0, 100),)
    call = Call(band=42, carriers=carriers, modulation="QPSK", tdd_configuration=1, expected_dbm=23, loss_db=20)

    def settings() -> Outcome:
        box.cell_off()
        box.set_cell(call)
        box.set_uplink(call)
        return True, tr("With the cell off, it takes a cell in band 42 and reads its channel back.")

    trial.check(name, tr("cell settings"), settings)
    trial.skip(name, tr("a call"), tr("It needs a device."))


def check_network_analyzer(trial: Trial, name: str) -> None:
    driver = trial.bench.instrument(name, NetworkAnalyzer)

    def reflection() -> Outcome:
        try:
            values = driver.sweep(Stimulus(start_hz=100e6, stop_hz=1e9, points=101, parameter="S11", level_dbm=-20))
        finally:
            driver.off()
        most_db = 20 * np.log10(np.abs(values).max())
        # Nothing passive gives back more than it gets. The rest is for a port that is not calibrated.
        return most_db <= 6, tr("The greatest reflection at port 1 is {most_db:+.1f} dB.", most_db=most_db)

    trial.check(name, tr("a sweep of S11"), reflection)
