import pytest

from pytest_radiocert.errors import InputError
from pytest_radiocert.formats.exports import Stated, read_export
from tests.formats.samples import EXPORTS, HZ, LEVELS, LOSS, rows, saved

#: These say how many rows they have, or where their rows end.
COUNTED = [name for name in EXPORTS if not name.startswith(("plain", "rigol", "rs-handheld"))]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("family", EXPORTS)
def test_each_family_is_recognised_from_the_content(tmp_path, family, encoding):
    text, settings = EXPORTS[family]
    trace = read_export(saved(tmp_path, text.replace("\n", "\r\n"), "trace.txt", encoding)).traces[0]
    assert (trace.hz.tolist(), trace.levels.tolist()) == (HZ, LEVELS)
    assert (trace.unit, trace.rbw_hz, trace.detector) == settings


@pytest.mark.parametrize("family", ["x-series", "esa", "fieldfox", "rs", "siglent", "siglent-side-by-side", "plain"])
def test_unused_traces_are_dropped(tmp_path, family):
    assert len(read_export(saved(tmp_path, EXPORTS[family][0])).traces) == 1


@pytest.mark.parametrize("family", COUNTED)
def test_a_file_that_is_cut_short_is_refused(tmp_path, family):
    lines = EXPORTS[family][0].splitlines()
    fourth = max(n for n, line in enumerate(lines) if any(x in line for x in ("58.75", "58,75", "5.875")))
    with pytest.raises(InputError, match="cut short"):
        read_export(saved(tmp_path, "\n".join(lines[: fourth + 1])))


@pytest.mark.parametrize("point", [0, 2, 5])
@pytest.mark.parametrize("family", EXPORTS)
def test_a_damaged_row_is_never_skipped(tmp_path, family, point):
    lines = EXPORTS[family][0].splitlines()
    level = -LEVELS[point]
    spellings = (str(level), str(level).replace(".", ","), f"{level:.5e}")
    row = max(n for n, line in enumerate(lines) if any(x in line for x in spellings))
    lines[row] = "?" + lines[row].lstrip()[1:]
    with pytest.raises(InputError, match=r"line \d+"):
        read_export(saved(tmp_path, "\n".join(lines)))


@pytest.mark.parametrize(
    "text",
    [
        EXPORTS["fieldfox"][0].replace("SA Average", "S21").replace("dBm", "dB"),
        EXPORTS["rs"][0].replace("ANALYZER", "PNoise"),
        EXPORTS["rs"][0].replace("dBµV", "dBc/Hz"),
        EXPORTS["tektronix-emi"][0].replace("XUnits,Hz", "XUnits,dB"),
        "Frequency [MHz],VSWR\n1,1.2\n2,1.3\n",
        LOSS,
    ],
    ids=range(6),
)
def test_what_is_not_a_spectrum_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="not a spectrum"):
        read_export(saved(tmp_path, text))


@pytest.mark.parametrize("name", ["file.csv", "not a spectrum.csv"])
def test_a_damaged_trace_beside_a_sound_one_is_refused_whatever_the_files_name(tmp_path, name):
    text = "Frequency [MHz],A [dBm],Frequency [MHz],B [dBm]\n1,-10,1,-20\n2,-11,3,-21\n3,-12,2,-22\n4,-13,4,-23\n"
    with pytest.raises(InputError, match="line 4: 2 MHz follows 3 MHz"):
        read_export(saved(tmp_path, text, name))


def test_rows_that_lie_below_the_stated_span_are_refused(tmp_path):
    text = EXPORTS["tektronix-spectrum"][0].replace(rows("{level},{hz}"), rows("{level},{mhz}"))
    with pytest.raises(InputError, match="below XStart"):
        read_export(saved(tmp_path, text))


def test_stray_bytes_in_a_title_do_no_harm(tmp_path):
    trace = read_export(saved(tmp_path, b"Title;\x8d\xff\xfe\xfd\n" + EXPORTS["rs"][0].encode("latin-1"))).traces[0]
    assert (trace.levels.tolist(), trace.unit) == (LEVELS, "dBµV")


def test_a_sweep_that_did_not_finish_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"line 21: .*found -1000"):
        read_export(saved(tmp_path, EXPORTS["x-series"][0].replace("-71.25", "-1000")))


def test_a_scan_keeps_the_rbw_of_each_range_and_the_detector_of_each_trace(tmp_path):
    text = "Type;ESR-3;\nStart;100000000;Hz\nStop;105000000;Hz\nx-Unit;Hz;\ny-Unit;dBµV;\n"
    text += "Scan 1:\nStart;100000000;Hz\nStop;102000000;Hz\nRBW;9000;Hz\n"
    text += "Scan 2:\nStart;102000000;Hz\nStop;105000000;Hz\nRBW;120000;Hz\n"
    text += "TRACE 1:\nDetector;MAX PEAK;\nValues;6;\n" + rows("{hz};{level};")
    text += "TRACE 3:\nDetector;CISPR AV;\nValues;6;\n" + rows("{hz};{lower};")
    export = read_export(saved(tmp_path, text, encoding="latin-1"))
    average = export.pick("trace 3")
    assert (average.detector, average.unit, average.levels[0], average.rbw_hz) == ("average", "dBµV", -73.5, None)
    assert average.rbws_hz().tolist() == [9e3] * 3 + [120e3] * 3


def test_zero_span(tmp_path):
    text = "Center Freq;315000000;Hz\nSpan;0;Hz\nx-Unit;s;\ny-Unit;dBm;\nValues;6;\n" + rows("0.00{index};{level}")
    trace = read_export(saved(tmp_path, text)).traces[0]
    assert (trace.zero_span, set(trace.hz), trace.time_s) == (True, {315e6}, 0.005)


def test_linear_levels_are_held_in_decibels(tmp_path):
    trace = read_export(saved(tmp_path, "Frequency (MHz),Level (mV)\n1,1\n2,10\n")).traces[0]
    assert (trace.levels.tolist(), trace.unit, trace.as_written(80)) == ([60, 80], "dBµV", pytest.approx(10))


def test_falling_repeated_and_missing_frequencies(tmp_path):
    def read(megahertz):
        text = "Frequency (MHz),Level (dBm)\n" + "".join(f"{mhz},{-mhz}\n" for mhz in megahertz)
        return read_export(saved(tmp_path, text)).traces[0]

    assert read([3, 2, 1]).levels.tolist() == [-1, -2, -3]
    assert "repeat a frequency, the first on line 4" in read([1, 2, 2, 3]).notes[0]
    assert "between 5 MHz and 7 MHz" in read([1, 2, 3, 4, 5, 7, 8, 9, 10]).notes[0]
    with pytest.raises(InputError, match="line 5: 2 MHz follows 4 MHz"):
        read([1, 3, 4, 2, 5])


def test_the_user_fills_in_what_is_missing_but_cannot_contradict_the_file(tmp_path):
    bare = saved(tmp_path, rows("{mhz},{level}"))
    with pytest.raises(InputError, match="--frequency-unit"):
        read_export(bare)
    trace = read_export(bare, Stated("dBm", 1e6, "rms", frequency_unit="MHz")).traces[0]
    assert (trace.hz.tolist(), trace.unit, trace.rbw_hz, trace.detector) == (HZ, "dBm", 1e6, "rms")
    for stated in (Stated(unit="dBm"), Stated(rbw_hz=1e6), Stated(detector="rms")):
        with pytest.raises(InputError, match="was stated for it"):
            read_export(saved(tmp_path, EXPORTS["rs"][0]), stated)
