import pytest

from pytest_radiocert.errors import LinkError
from pytest_radiocert.instruments.visa import visa_opener
from pytest_radiocert.instruments.visa_connection import Link
from tests.consoles import on_socket


class SerialLine:
    """A line that keeps a late reply even when it is opened anew, as a serial port or a forwarder does."""

    def __init__(self, replies):
        self.replies, self.waiting, self.late, self.sent = replies, bytearray(), False, []

    def write_raw(self, message):
        self.sent.append(message)
        self.waiting += self.replies.get(message.strip(), b"")

    def read_bytes(self, count, chunk_size=None):
        if self.late or len(self.waiting) < count:
            raise TimeoutError("VI_ERROR_TMO")
        data, self.waiting = bytes(self.waiting[:count]), self.waiting[count:]
        return data

    def read_raw(self):
        return self.read_bytes(self.waiting.find(b"\n") + 1 or 1)


@pytest.fixture
def line():
    return SerialLine({b"*IDN?": b"A,B,C,D\r\n", b"ONE?": b"1\n", b"TWO?": b"2\n", b"DATA?": b"#15a\nb\nc\r\n"})


@pytest.fixture
def link(line):
    link = Link("meter", "ASRL1::INSTR", lambda address, timeout_s: line, lambda *entry: None, 1.0)
    link.probe = ("*IDN?", "A,B,C,D")
    return link


def test_a_late_reply_is_not_taken_for_the_next_one(link, line):
    line.late = True
    with pytest.raises(LinkError, match=r"meter \(ASRL1::INSTR\): no reply within 1 s, at ONE\?"):
        link.query("ONE?")
    line.late = False
    assert link.query("TWO?") == "2"


def test_a_write_reaches_an_instrument_that_is_mute(link, line):
    line.late = True
    with pytest.raises(LinkError):
        link.query("ONE?")
    link.write("OUTP OFF")
    assert line.sent[-1] == b"OUTP OFF\n"


def test_a_block_is_read_by_its_length_with_its_terminator(link):
    assert link.query_block("DATA?") == b"a\nb\nc"
    assert link.query("ONE?") == "1"


def test_a_line_feed_cannot_smuggle_in_a_command(link, line):
    with pytest.raises(LinkError, match="control character"):
        link.write("TX 1\nOUTP ON")
    assert line.sent == []


def test_padding_is_ignored_and_a_closed_socket_is_not_waited_for():
    with on_socket("", {"ONE?": "1\0\n\0\0", "TWO?": "2\n"}.get) as address:
        link = Link("meter", address, visa_opener("@py"), lambda *entry: None, 3600)
        assert [link.query("ONE?"), link.query("TWO?")] == ["1", "2"]
        with pytest.raises(LinkError, match="closed by the other end, at BYE"):
            link.query("BYE")
        link.close()
