import io
import json
import struct
import tarfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.io import wavfile

from pytest_radiocert.cli import main
from pytest_radiocert.errors import InputError
from pytest_radiocert.formats.recordings import named_in, open_recording
from tests.iq import cu8, during, fsk, noise, times

TRUTH = fsk(times(0.01), 20e3, 10e3, -3)
VALUES, SOME = TRUTH.view(float), list(TRUTH[::7])


def coded(dtype):
    dtype = np.dtype(dtype)
    half = 2.0 ** (8 * dtype.itemsize - 1)
    return (VALUES if dtype.kind == "f" else np.rint(VALUES * half + (half - 0.5) * (dtype.kind == "u"))).astype(dtype)


def read(path, **stated):
    with open_recording(path, **stated) as recording:
        samples = np.r_[recording.read(0, 700), recording.read(700, recording.count - 700)]
    return pytest.approx(list(samples[::7]), abs=0.006), recording.rate_hz, recording.center_hz


def meta(datatype, captures=({"core:sample_start": 0, "core:frequency": 315e6},), **more):
    whole = {"core:datatype": datatype, "core:version": "1.2.0", "core:sample_rate": 250e3}
    return json.dumps({"global": whole | {f"core:{key}": value for key, value in more.items()}, "captures": captures})


def sigmf(folder, text, data):
    (folder / "a.sigmf-meta").write_text(text, encoding="utf-8-sig")
    (folder / "a.sigmf-data").write_bytes(data)
    return folder / "a.sigmf-meta"


@pytest.mark.parametrize(("suffix", "dtype"), [("cu8", "u1"), ("CS8", "i1"), ("cs16", "<i2"), ("cf32", "<f4")])
def test_raw_samples_with_a_last_one_cut_in_half(tmp_path, suffix, dtype):
    (path := tmp_path / f"g001_315M_250k.{suffix}").write_bytes(coded(dtype).tobytes() + b"\x01")
    assert read(path) == (SOME, 250e3, 315e6)
    assert read(path, rate_hz=1e6, center_hz=1e9, swap_iq=True) == ([1j * each.conjugate() for each in SOME], 1e6, 1e9)


@pytest.mark.parametrize(
    ("name", "rate_hz", "center_hz"),
    [
        ("g002_433.92M_1024k.cu8", 1024e3, 433.92e6),
        ("fob 315MHz 2.048Msps.cs8", 2.048e6, 315e6),
        ("鍵_３１５Ｍ_２５０ｋ.cu8", 250e3, 315e6),
        ("SDRSharp_20150303_122423Z_403000kHz_IQ.wav", None, 403e6),
        ("baseband_314000000Hz_12-00-00_01-02-2024.wav", None, 314e6),
        ("gqrx_20240102_030405_315000000_1800000_fc.raw", 1.8e6, 315e6),
        ("RTL-SDR-20240102_030405-433_92MHz-1MSps-1MHz.complex16s", 1e6, 433.92e6),
        ("fob_433,92M_250k.cu8", 250e3, 433.92e6),
        ("fob.315M.250k.cu8", 250e3, 315e6),
        ("fob_315M_2,048k.cu8", None, 315e6),
        ("fob_at_3m_315m_250k.cu8", 250e3, 315e6),
        ("ec3k_pt2262.cu8", None, None),
        ("a_315M_2M.cu8", None, None),
    ],
)
def test_names(name, rate_hz, center_hz):
    assert named_in(Path(name)) == (rate_hz, center_hz)


@pytest.mark.parametrize(
    ("datatype", "dtype"),
    [("cu8", "u1"), ("ci16_be", ">i2"), ("cu16_le", "<u2"), ("ci32_le", "<i4"), ("cf32_be", ">f4"), ("cf64_le", "<f8")],
)
def test_sigmf_by_either_of_its_files(tmp_path, datatype, dtype):
    path = sigmf(tmp_path, meta(datatype), coded(dtype).tobytes())
    assert read(path) == (SOME, 250e3, 315e6)
    assert read(path.with_suffix(".sigmf-data")) == (SOME, 250e3, 315e6)


def test_sigmf_with_headers_a_trailer_and_two_channels(tmp_path):
    data = np.pad(coded("<i2").reshape(-1, 2), ((0, 0), (0, 2))).tobytes()
    captures = [{"core:sample_start": start, "core:header_bytes": 3} for start in (0, 1000)]
    text = meta("ci16_le", captures, num_channels=2, trailing_bytes=9)
    assert read(sigmf(tmp_path, text, b"abc" + data[:8000] + b"def" + data[8000:] + 9 * b"z")) == (SOME, 250e3, None)


@pytest.mark.parametrize("kind", ["", ".gz", ".zip"])
def test_sigmf_archive(tmp_path, kind):
    sigmf(tmp_path, meta("ci8"), coded("i1").tobytes())
    path = tmp_path / f"b.sigmf{kind}"
    with zipfile.ZipFile(path, "w") if kind == ".zip" else tarfile.open(path, f"w:{kind[1:]}") as archive:
        for name in ("a.sigmf-data", "a.sigmf-meta"):
            (archive.write if kind == ".zip" else archive.add)(tmp_path / name, f"a/{name}")
    assert read(path) == (SOME, 250e3, 315e6)


@pytest.mark.parametrize("dtype", ["u1", "<i2", "<i4", "<f4", "<f8"])
@pytest.mark.parametrize("length", [None, 0, 400, 0xFFFFFFFF])
def test_wav_whatever_length_its_header_gives(tmp_path, dtype, length):
    wavfile.write(file := io.BytesIO(), 250_000, coded(dtype).reshape(-1, 2))
    head, _, rest = file.getvalue().partition(b"data")
    rest = rest + b"LIST\4\0\0\0INFO" if length is None else struct.pack("<I", length) + rest[4:]
    (path := tmp_path / "a.wav").write_bytes(head + b"data" + rest)
    assert read(path) == (SOME, 250e3, None)


def test_wav_with_xml_an_unpadded_chunk_and_a_tag_under_a_raw_name(tmp_path):
    xml = '<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="315000000"/>'.encode("utf-16le")
    chunks = {b"fmt ": struct.pack("<HHIIHH", 1, 2, 250_000, 10**6, 4, 16), b"LIST": b"INFOabc", b"auxi": xml}
    chunks[b"data"] = coded("<i2").tobytes()
    body = b"".join(name + struct.pack("<I", len(part)) + part for name, part in chunks.items())
    (path := tmp_path / "a_1024k.cs16").write_bytes(b"RIFF\0\0\0\0WAVE" + body + b"TAG" + b"z" * 125)
    assert read(path) == (SOME, 250e3, 315e6)
    with open_recording(path) as recording:
        assert "name gives a sample rate of 1.024 MHz" in recording.notes[0]


@pytest.mark.parametrize("fill", [127, 128])
def test_a_greeting_and_filled_gaps_are_no_bursts(tmp_path, capsys, fill):
    t = times(0.2)
    data = bytearray(cu8(noise(t, -30) + fsk(t, 20e3, 10e3) * during(t, 0.05, 0.05)))
    data[:8000] = data[70_000:78_000] = bytes([fill]) * 8000
    (path := tmp_path / "a_250k.cu8").write_bytes(b"RTL0\0\0\0\5\0\0\0\x1d" + data)
    main(["analyze", str(path), "--json"])
    (burst,) = json.loads(capsys.readouterr().out)["bursts"]
    assert (burst["start_s"], burst["length_s"]) == pytest.approx((0.05, 0.05), abs=3e-4)


@pytest.mark.parametrize(("suffix", "signal_db", "hint"), [("cs8", -99, True), ("cu8", -99, False), ("cu8", 20, False)])
def test_bytes_with_the_wrong_sign_get_a_hint(tmp_path, suffix, signal_db, hint):
    (path := tmp_path / f"a_250k.{suffix}").write_bytes(
        cu8(noise(times(0.01), -30) + fsk(times(0.01), 2e4, 1e4, signal_db))
    )
    with open_recording(path) as recording:
        assert any("look like" in note for note in recording.notes) == hint


def test_extensible_wav_of_24_bits_with_its_centre(tmp_path):
    data = coded("<i4").view(np.uint8).reshape(-1, 4)[:, 1:].tobytes()
    fmt = struct.pack("<HHIIHHHHIH14x", 0xFFFE, 2, 250_000, 1_500_000, 6, 24, 22, 24, 3, 1)
    chunks = {b"fmt ": fmt, b"auxi": struct.pack("<H30xI", 2024, 315_000_000), b"data": data}
    body = b"".join(name + struct.pack("<I", len(part)) + part for name, part in chunks.items())
    (path := tmp_path / "a.wav").write_bytes(b"RIFF\0\0\0\0WAVE" + body)
    assert read(path) == (SOME, 250e3, 315e6)


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.cu8", b"ab" * 999, "--sample-rate"),
        ("gfile001.data", b"ab" * 999, "--sample-rate"),
        ("a_250k.bin", b"ab" * 999, "end it in .cu8"),
        ("a_250k.cu8", b"", "no samples"),
        ("a_250k.cf32", b"\xff" * 8000, "not numbers"),
        ("a.wav", b"RIFF\0\0\0\0WAVEfmt ", "cut short"),
        ("a.wav", b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\1\0\1" + bytes(13) + b"data\0\0\0\0", "2 channels"),
        ("a.sigmf", b"text", "damaged"),
        ("a.sigmf-meta", b"{", "JSON"),
        ("a.sigmf-meta", meta("cu8").encode(), "a.sigmf-data cannot be read"),
    ],
)
def test_what_cannot_be_read_says_why(tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=message):
        read(tmp_path / name)


def test_command_joins_frames_and_counts_time_through_padding(tmp_path, capsys):
    t = times(0.5)
    frames = during(t, 0.1, 0.02) | during(t, 0.13, 0.02) | during(t, 0.3, 0.05)
    (path := tmp_path / "fob.cu8").write_bytes(bytes(5000) + cu8(fsk(t, 20e3, 10e3, -3) * frames + noise(t)))
    options = ["--sample-rate", "250 kS/s", "--center", "315 MHz", "--gap", "20 ms", "--plot", str(tmp_path)]
    assert main(["analyze", str(path), *options, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    timed = [burst[key] for burst in result["bursts"] for key in ("start_s", "length_s")]
    assert [*timed, result["period_s"]] == pytest.approx([0.11, 0.05, 0.31, 0.05, 0.2], abs=3e-4)
    assert result["carrier_hz"] == pytest.approx(315.02e6, abs=300)
    assert (result["clipped"], round(result["snr_db"])) == (False, 37)
    words = " ".join(ElementTree.parse(tmp_path / "fob.svg").getroot().itertext())
    assert all(title in words for title in ("Spectrum", "Envelope", "Spectrogram"))
    assert main(["analyze", str(path), *options, "--limit", "0 dBm"]) == 2
