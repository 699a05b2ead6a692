"""Consoles as devices really have them, over a loopback socket and over a pseudo-terminal."""

import contextlib
import sys
from pathlib import Path

import pytest

from pytest_radiocert.bench.control import VisaController, VisaOptions
from pytest_radiocert.errors import BenchError, LinkError
from pytest_radiocert.instruments.base import Services
from pytest_radiocert.instruments.visa import visa_opener
from tests.consoles import on_pty, on_socket

REPLIES = {"VER?": "fw 2.5", "TX 27": "OK", "TX 99": "ERR unknown channel: TX 99", "STOP": "OK"}
BOOT = "ets Jun  8 2016\r\nboot: OK\r\nOK\r\n"
#: What a console prints when it is opened, and what it makes of a command and its reply.
CONSOLES = {
    "plain": ("", "{reply}\n"),
    "boot lines": (BOOT, "{reply}\r\n"),
    "echo and prompt": (BOOT + "> ", "{command}\r\n{reply}\r\n> "),
    "late prompt": ("", "> {command}\r\n\r\n{reply}\r\n"),
    "prompt without echo": ("", "> {reply}\r\n"),
    "coloured shell": ("", "\x1b[1;32muart:~$ \x1b[m{command}\r\n{reply}\r\n"),
    "log before the echo": ("", "[12.5] tick\r\n{command}\r\n{reply}\r\n"),
    "NUL padding": ("\0\xff", "{reply}\0\0\r\n\0\0\0"),
    "carriage returns": ("", "{command}\r{reply}\r"),
    "more after the reply": ("", "{command}\r\n{reply}\r\nOK\r\n"),
}


LINKS = [on_socket, pytest.param(on_pty, marks=pytest.mark.skipif(sys.platform == "win32", reason="it has no pty"))]


def controller(address, **changes):
    keys = {"transmit": "TX {channel}", "idle": "STOP", "version": "VER?", "reply": "OK", **changes}
    services = Services(visa_opener("@py"), lambda *line: None, None, None)
    return contextlib.closing(VisaController(VisaOptions(resource=address, **keys), services, Path()))


def answering(form):
    return lambda command: form.format(command=command, reply=REPLIES[command])


@pytest.mark.slow
@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("kind", CONSOLES)
def test_each_command_gets_its_own_reply(link, kind):
    greeting, form = CONSOLES[kind]
    with link(greeting, answering(form)) as address, controller(address) as device:
        assert device.version() == "fw 2.5"
        device.act("transmit", {"channel": 27})
        assert device.version() == "fw 2.5"
        with pytest.raises(BenchError, match='answered "ERR unknown channel: TX 99" to "TX 99"'):
            device.act("transmit", {"channel": 99})


@pytest.mark.parametrize("form", ["{reply}\r\n", "{command}\r\n{reply}\r\n> "])
def test_a_boot_line_that_comes_after_the_first_command_is_not_the_version(form):
    boot = ["booting v0.1\r\n"]
    with (
        on_socket("", lambda command: (boot.pop() if boot else "") + answering(form)(command)) as address,
        controller(address) as device,
    ):
        assert device.version() == "fw 2.5"


def test_replies_that_nobody_waits_for_are_not_the_version():
    with on_socket("", answering("{reply}\r\n")) as address, controller(address, reply=None) as device:
        device.act("idle", {})
        assert device.version() == "fw 2.5"


def test_an_echo_alone_is_no_reply():
    with (
        on_socket("", answering("{command}\r\n> ")) as address,
        controller(address, timeout="0.3 s") as device,
        pytest.raises(LinkError, match=r"no reply within 0\.3 s"),
    ):
        device.version()


def test_a_closed_socket_is_reported_as_closed_and_not_waited_for():
    with (
        on_socket("", lambda command: None) as address,
        controller(address, timeout="1 h") as device,
        pytest.raises(LinkError, match="closed by the other end, at TX 27"),
    ):
        device.act("transmit", {"channel": 27})


def test_idle_is_sent_again_on_a_new_connection():
    answers = ["OK\n", None]
    with on_socket("", lambda command: answers.pop()) as address, controller(address) as device:
        device.act("idle", {})
    assert answers == []
