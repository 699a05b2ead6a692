import pytest

from pytest_radiocert.config.bench import InstrumentEntry
from pytest_radiocert.errors import BenchError, InputError
from pytest_radiocert.sim.scene.propagation import isotropic

MOTORS = ["innco-co3000", "ets-lindgren"]


@pytest.fixture
def positioners(chamber):
    def make(family, **options):
        drivers = {role: "manual" if family == "manual" else f"{family}-{role}" for role in ("turntable", "mast")}
        c = chamber(isotropic(), instruments={role: {"driver": name, **options} for role, name in drivers.items()})
        c.turntable, c.mast = c.site.turntable, c.site.mast
        if family != "manual":
            c.motors = {motor.__self__.role: motor.__self__ for motor in c.world.site.motors}
        c.log.clear()
        return c

    return make


@pytest.mark.parametrize("family", [*MOTORS, "manual"])
def test_every_driver_is_at_rest_on_its_target_when_it_returns(positioners, family):
    c = positioners(family)
    for azimuth_deg, height_m, polarization in ((217.5, 3.25, "vertical"), (0.0, 1.0, "horizontal")):
        c.turntable.turn(azimuth_deg)
        c.mast.lift(height_m)
        c.mast.polarize(polarization)
        scene = c.world.site
        assert (scene.azimuth_deg, scene.height_m, scene.polarization) == (azimuth_deg, height_m, polarization)
        assert (c.turntable.azimuth_deg(), c.mast.height_m()) == (azimuth_deg, height_m)


@pytest.mark.parametrize(
    ("family", "turning", "lifting"),
    [
        (
            "innco-co3000",
            ["LD DT1 DV", "LD 90.0 DG NP", "GO", "BU", "CP"],
            ["LD MA1 DV", "LD 250.0 CM NP", "GO", "BU", "CP", "PV", "P?"],
        ),
        (
            "ets-lindgren",
            ["1BSK 90.0", "1B*OPC?", "1BERR?", "1BCP?"],
            ["1ASK 250.0", "1A*OPC?", "1AERR?", "1ACP?", "1APV", "1AP?"],
        ),
    ],
)
def test_transcript(positioners, family, turning, lifting):
    c = positioners(family)
    c.turntable.turn(90)
    c.mast.lift(2.5)
    c.mast.polarize("vertical")
    assert [list(dict.fromkeys(c.sent(name))) for name in ("turntable", "mast")] == [turning, lifting]


@pytest.mark.parametrize("family", MOTORS)
@pytest.mark.parametrize("cause", [KeyboardInterrupt, SystemExit, RuntimeError])
def test_a_motion_that_is_cut_short_is_stopped(positioners, monkeypatch, family, cause):
    c = positioners(family)
    sleep = c.world.clock.sleep

    def interrupted(seconds):
        sleep(seconds)
        if c.motors["turntable"].position > 45 and seconds > 0.1:
            monkeypatch.undo()
            raise cause

    monkeypatch.setattr(c.world.clock, "sleep", interrupted)
    with pytest.raises(cause):
        c.turntable.turn(300)
    sleep(60)
    assert 45 < c.turntable.azimuth_deg() < 90


@pytest.mark.parametrize("family", MOTORS)
def test_making_the_bench_safe_stops_both_even_over_a_broken_link(positioners, family):
    c = positioners(family)
    for name, motor in c.motors.items():
        motor.seek(350)
        c.bench.instruments[name].link._unfinished = True
    assert c.bench.make_safe() == []
    assert [motor.moving for motor in c.motors.values()] == [False, False]


@pytest.mark.parametrize("family", MOTORS)
def test_a_motor_that_will_not_stop_is_reported(positioners, family):
    c = positioners(family)
    c.motors["mast"].seek(400)
    c.motors["mast"].stop = lambda: None
    assert c.bench.make_safe() == ["mast did not stop"]


@pytest.mark.parametrize("family", MOTORS)
def test_a_limit_on_the_way_is_an_error(positioners, family):
    c = positioners(family)
    seek = c.motors["mast"].seek
    c.motors["mast"].seek = lambda target: seek(min(target, 200))
    with pytest.raises(BenchError, match="mast came to rest short of 3 m"):
        c.mast.lift(3)


@pytest.mark.parametrize("family", MOTORS)
def test_a_stalled_motor_times_out_and_is_stopped(positioners, family):
    c = positioners(family)
    c.motors["turntable"].speed = 0
    with pytest.raises(BenchError, match="did not reach 90° in 180 s"):
        c.turntable.turn(90)
    assert not c.motors["turntable"].moving


@pytest.mark.parametrize(("family", "reply"), [("innco-co3000", "E - V"), ("ets-lindgren", "ERROR")])
def test_a_refused_target_is_an_error(positioners, family, reply):
    with pytest.raises(BenchError, match=f'mast answered "{reply}'):
        positioners(family).mast.lift(9)


def test_a_fault_of_the_card_is_named(positioners):
    c = positioners("ets-lindgren")
    c.motors["mast"].faults = 1 << 5
    with pytest.raises(BenchError, match="mast reports a fault: hard limit hit"):
        c.mast.prepare()


def test_a_fault_on_the_way_voids_the_arrival(positioners):
    c = positioners("ets-lindgren")
    motor, seek = c.motors["turntable"], c.motors["turntable"].seek

    def faulty(target):
        seek(target)
        motor.faults = 1 << 1

    motor.seek = faulty
    with pytest.raises(BenchError, match="turntable reports a fault: settings lost"):
        c.turntable.turn(90)


@pytest.mark.parametrize("family", MOTORS)
def test_a_device_name_cannot_hold_a_command(positioners, family):
    with pytest.raises(InputError, match=r"instruments\.mast\.device"):
        positioners(family, device="MA1 DV GO")


def test_two_axes_of_one_controller_share_a_connection(positioners):
    c = positioners("innco-co3000")
    entry = InstrumentEntry(driver="innco-co3000-mast", resource=c.turntable.entry.resource)
    assert type(c.mast)("mast", entry, c.mast.options, c.bench.services).link is c.turntable.link
    assert c.mast.link is not c.turntable.link
