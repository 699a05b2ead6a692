import codecs

import pytest

from pytest_radiocert.errors import InputError
from pytest_radiocert.formats.text import read_text
from pytest_radiocert.formats.toml import read_toml
from tests.formats.samples import saved


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932"])
def test_any_encoding_and_line_end(tmp_path, encoding, end):
    text = "周波数 [MHz],損失 [dB]\n100,1.5\n"
    assert read_text(saved(tmp_path, text.replace("\n", end), encoding=encoding)) == text


@pytest.mark.parametrize("text", ["dBµV", "23 °C", "Dämpfung", "Fréquence", "Größe", "the lab’s cable"])
def test_western_text_is_not_taken_for_shift_jis(tmp_path, text):
    assert read_text(saved(tmp_path, text, encoding="cp1252")) == text


@pytest.mark.parametrize("text", ["dBμV", "23 °C", "5 秒", "ｹｰﾌﾞﾙ", "23℃", "表示"])
def test_a_little_shift_jis_is_not_taken_for_western_text(tmp_path, text):
    assert read_text(saved(tmp_path, text, encoding="cp932")) == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("a\n試験所の名前\n".encode() + b"\xe9\n", "line 3: .* mixes encodings"),
        ("23 °C\n".encode() + b"caf\xe9\n", "line 2: .* mixes encodings"),
        ("a\nЛаборатория".encode("cp1251"), "line 2: the text is not UTF-8"),
        (codecs.BOM_UTF16_LE + b"a\0b", "not UTF-16"),
        (b"%PDF-1.7", "a PDF document"),
        (b"\xd0\xcf\x11\xe0", "as .xlsx or CSV"),
        (bytes(range(128)), "a binary file"),
    ],
)
def test_what_is_no_known_text_is_refused(tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        read_text(saved(tmp_path, data))


@pytest.mark.parametrize(("read", "size", "limit"), [(read_text, 10**8, "100 MB"), (read_toml, 10**6, "1 MB")])
def test_size_limits(tmp_path, read, size, limit):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(size + 1)
    with pytest.raises(InputError, match=f"limit of {limit}"):
        read(tmp_path / "large")


def test_a_folder_or_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="a folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match=r"none\.csv: cannot be read"):
        read_text(tmp_path / "none.csv")
