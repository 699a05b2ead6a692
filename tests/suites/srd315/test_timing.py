"""六."""

import pytest


@pytest.fixture
def timed(run, declare):
    """The rows of a device that is declared as `use`, and truly behaves as `true`."""

    def timed(use, radio=None, limits=None, bench=None, **true):
        dut = declare(transmissions=[use], radio=radio or {}, limits=limits or {}, simulation=true)
        outcome = run(dut, "-k", "test_transmit_time", bench=bench)
        return {row["quantity"]: row for row in outcome.results["measurements"]}, outcome

    return timed


def verdicts(rows):
    return [row["verdict"] for row in rows.values()]


@pytest.mark.parametrize(
    ("kind", "length_s", "pause_s", "expected"),
    [
        ("periodic", 0.3, 10.1, ["pass", "pass", "pass"]),
        ("periodic", 0.3, 9.9, ["pass", "fail", "pass"]),
        ("periodic", 0.5, 14.0, ["pass", "pass", "fail"]),
        ("periodic", 1.1, 40.0, ["fail", "pass", "pass"]),
        ("vehicle", 0.05, 1.6, ["pass", "info", "pass"]),
        ("vehicle", 0.05, 1.4, ["pass", "info", "fail"]),
    ],
)
def test_periodic(timed, kind, length_s, pause_s, expected):
    rows, _ = timed({"kind": kind, "period": f"{length_s + pause_s} s"}, transmit_time=f"{length_s} s")
    assert verdicts(rows) == expected
    assert length_s <= rows["transmit_time"]["value"] < 1.01 * length_s
    assert 0.998 * pause_s < rows["pause"]["value"] <= pause_s


@pytest.mark.parametrize(
    ("kind", "length_s", "verdict"),
    [("non-periodic", 4.9, "pass"), ("non-periodic", 5.1, "fail"), ("manual", 89, "pass"), ("manual", 91, "fail")],
)
def test_one_transmission(timed, kind, length_s, verdict):
    rows, _ = timed({"kind": kind}, transmit_time=f"{length_s} s")
    assert verdicts(rows) == [verdict]
    assert rows["transmit_time"]["value"] == pytest.approx(length_s, rel=1e-3)
    assert "周期的な送信を行わない" in rows["transmit_time"]["note"]


@pytest.mark.slow
def test_a_long_transmission_fails_through_a_built_in_antenna(run, declare):
    outcome = run(declare(True, simulation={"transmit_time": "5.1 s"}), "-k", "test_transmit_time")
    row = outcome.highest("transmit_time")
    assert (row["verdict"], row["value"]) == ("fail", pytest.approx(5.1, rel=1e-3))


@pytest.mark.parametrize("use", [{"kind": "periodic", "period": "120 s"}, {"kind": "manual"}], ids=["periodic", "once"])
def test_a_short_transmission_is_swept_again(timed, use):
    """The first sweep has 10 ms or more between its points."""
    rows, _ = timed(use, transmit_time="3 ms")
    assert rows["transmit_time"]["value"] == pytest.approx(3e-3, rel=0.02)


def test_gaps_in_a_keyed_frame_are_no_pauses(timed):
    use = {"kind": "periodic", "period": "15 s"}
    rows, _ = timed(use, {"emission": "A1D"}, transmit_time="41 ms")
    assert verdicts(rows) == ["pass"] * 3
    assert rows["transmit_time"]["value"] == pytest.approx(0.041, rel=0.01)
    rows, _ = timed(use, {"emission": "A1D", "frame_gap": "0.6 ms"}, transmit_time="41 ms")
    assert (rows["pause"]["verdict"], rows["pause"]["value"]) == ("fail", pytest.approx(1e-3, rel=0.1))


def test_gaps_do_not_make_one_long_transmission_many_short_ones(timed):
    rows, _ = timed({"kind": "non-periodic"}, {"emission": "A1D", "frame_gap": "0.6 ms"}, transmit_time="6 s")
    assert verdicts(rows) == ["fail"]


@pytest.mark.parametrize("use", [{"kind": "periodic", "period": "20 s"}, {"kind": "non-periodic"}], ids=str)
def test_a_transmitter_that_never_stops_fails(timed, use):
    rows, _ = timed(use, transmit_time="1000 s", pause="1 s")
    assert verdicts(rows) == ["fail"]
    assert rows["transmit_time"]["note"] == "at least this long"


def test_a_cut_transmission_never_passes_as_a_short_one(timed):
    """No sweep is as long as this limit, so what it shows of the transmission is within it."""
    limits = {"transmit_time_periodic": {"upper": "500 s", "source": "a made-up figure"}}
    rows, outcome = timed({"kind": "periodic", "period": "2 s"}, limits=limits, transmit_time="1000 s", pause="1 s")
    assert (verdicts(rows), outcome.status) == (["inconclusive"], 1)


def test_a_periodic_device_that_does_not_repeat_gives_no_pass(timed):
    _, outcome = timed({"kind": "periodic", "period": "12 s"}, pause="900 s")
    assert outcome.status == 1
    assert "no pause to measure" in outcome.output


def test_a_time_on_the_limit_is_not_called_a_failure(timed):
    rows, _ = timed({"kind": "non-periodic"}, transmit_time="4.9999 s")
    assert verdicts(rows) == ["inconclusive"]


@pytest.mark.parametrize("use", [{"kind": "periodic", "period": "20 s"}, {"kind": "non-periodic"}], ids=str)
def test_a_longer_transmission_in_the_closer_look_is_not_dropped(timed, tamper, use):
    """The first sweep sees transmissions of 30 ms. Those that come after it last 6 s."""

    @tamper
    def lengthen(model):
        bursts, times_s = model._bursts, []

        def lengthening(*which):
            if model.values["mode"] == use["kind"]:
                times_s.append(model.world.clock.now())
            late = times_s and times_s[-1] > times_s[0] + 9
            return bursts(*which)._replace(on_s=((0, 6),)) if late else bursts(*which)

        model._bursts = lengthening

    rows, outcome = timed(use, transmit_time="30 ms")
    assert (rows["transmit_time"]["verdict"], outcome.status) == ("inconclusive", 1)


@pytest.mark.parametrize(
    ("use", "length_s", "expected"),
    [({"kind": "periodic", "period": "15 s"}, 0.03, ["pass"] * 3), ({"kind": "non-periodic"}, 5.1, ["fail"])],
)
def test_an_analyser_with_no_remote_control_will_do(timed, use, length_s, expected):
    instruments = {name: {"driver": "manual"} for name in ("analyzer", "supply")}
    bench = {"name": "by hand", "visa_library": "sim", "instruments": instruments}
    bench["paths"] = {"output_to_analyzer": {"loss": "1 dB"}}
    rows, outcome = timed(use, bench=bench, transmit_time=f"{length_s} s")
    assert verdicts(rows) == expected, outcome.output
    assert rows["transmit_time"]["value"] == pytest.approx(length_s, rel=0.02)


def test_frames_a_tenth_of_a_second_apart_are_one_transmission_and_a_short_pause_names_the_key(timed, tamper):
    @tamper
    def in_frames(model):
        pattern = model._pattern
        frames = ((0, 0.02), (0.12, 0.14), (0.24, 0.26))
        model._pattern = lambda *how: (
            pattern(*how)._replace(on_s=frames) if model.values["mode"] == "periodic" else pattern(*how)
        )

    use = {"kind": "periodic", "period": "15 s"}
    rows, _ = timed(use)
    assert (verdicts(rows), rows["transmit_time"]["value"]) == (["pass"] * 3, pytest.approx(0.26, rel=0.01))
    rows, outcome = timed(use, {"frame_gap": "50 ms"})
    # The points are 5.25 ms apart, and the peak detector lights one on either side of the gap.
    assert (rows["pause"]["verdict"], 0.1 - 0.0105 <= rows["pause"]["value"] <= 0.1) == ("fail", True)
    assert "radio.frame_gap" in rows["pause"]["reason"]
    assert "radio.frame_gap" in outcome.output


def test_a_verdict_that_hangs_on_one_weak_blip_is_inconclusive(timed, tamper):
    @tamper
    def with_a_blip(model):
        emit = model.emit

        def blipping(port):
            signals = emit(port)
            if model.values.get("mode") != "periodic" or not signals:
                return signals
            # 18 dB under the carrier for a millisecond, five seconds into the pause.
            blip = signals[5].bursts._replace(on_s=((5, 5.001),))
            return [*signals, signals[5].scaled(11 * 10**-1.8)._replace(bursts=blip)]

        model.emit = blipping

    rows, _ = timed({"kind": "periodic", "period": "15 s"})
    assert (rows["pause"]["verdict"], rows["pause"]["value"]) == ("inconclusive", pytest.approx(14.97, abs=0.02))
    assert "weak blip" in rows["pause"]["reason"]
