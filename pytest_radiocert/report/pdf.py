"""The record as a PDF, printed by a browser that is installed."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from ..errors import InputError
from ..messages import tr

BROWSER_VARIABLE = "RADIOCERT_BROWSER"
_COMMANDS = (
    "google-chrome",
    "google-chrome-stable",
    "chromium",
    "chromium-browser",
    "microsoft-edge",
    "chrome",
    "msedge",
)
_ON_WINDOWS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
_ON_MACOS = ("Google Chrome", "Microsoft Edge", "Chromium")
_FLAGS = (
    *("--headless", "--disable-gpu", "--no-first-run", "--no-pdf-header-footer", "--generate-pdf-document-outline"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-extensions"),
)
_LONGEST_S = 600


def find_browser() -> str:
    if named := os.environ.get(BROWSER_VARIABLE):
        if found := shutil.which(named):
            return found
        raise InputError(
            tr(
                "{browser_variable} names {named}, which is not a program.",
                browser_variable=BROWSER_VARIABLE,
                named=named,
            )
        )
    roots = filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")))
    places = [str(Path(root, program)) for root in roots for program in _ON_WINDOWS]
    places += [f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _ON_MACOS]
    for found in filter(None, map(shutil.which, (*_COMMANDS, *places))):
        return found
    raise InputError(
        tr(
            "--pdf needs Chrome, Edge or Chromium, and none was found. Install one, set {browser_variable} to "
            "its path, or print report.html from a browser.",
            browser_variable=BROWSER_VARIABLE,
        )
    )


def print_page(page: Callable[[Mapping[str, int]], str], beside: Path) -> bytes:
    """`page` gives the HTML, with the page number of each anchor for its table of contents.

    A browser has no way to refer to a page's number, so the numbers are read from a first print.
    """
    browser = find_browser()
    try:
        # A browser that was installed as a snap cannot see the system's temporary folder.
        with tempfile.TemporaryDirectory(prefix="radiocert-", dir=beside, ignore_cleanup_errors=True) as scratch:
            first = _print(browser, page({}), Path(scratch).resolve())
            numbers = pages_of_anchors(first)
            return _print(browser, page(numbers), Path(scratch).resolve()) if numbers else first
    except OSError as error:
        raise InputError(
            tr("The PDF cannot be written in {beside}: {strerror}", beside=beside, strerror=error.strerror)
        ) from None


def _print(browser: str, html: str, scratch: Path) -> bytes:
    source, target = scratch / "record.html", scratch / "record.pdf"
    source.write_bytes(html.encode(errors="replace"))
    target.unlink(missing_ok=True)
    # Chromium does not start its sandbox for root, as in a container.
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [browser, *_FLAGS, *as_root, f"--user-data-dir={scratch / 'profile'}", f"--print-to-pdf={target}"]
    try:
        done = subprocess.run(
            [*command, source.as_uri()], stdin=subprocess.DEVNULL, capture_output=True, timeout=_LONGEST_S, check=False
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            tr(
                "{browser} did not finish the PDF in {longest_s} s. Try --plots=worst.",
                browser=browser,
                longest_s=_LONGEST_S,
            )
        ) from None
    data = target.read_bytes() if target.is_file() else b""
    if not (data.startswith(b"%PDF") and b"%%EOF" in data[-32:]):
        said = "".join(done.stderr.decode(errors="replace").strip().splitlines()[-1:])
        raise InputError(
            tr(
                "{browser} wrote no PDF, and ended with status {returncode}. {said}",
                browser=browser,
                returncode=done.returncode,
                said=said,
            )
        )
    return data


def pages_of_anchors(pdf: bytes) -> dict[str, int]:
    """From the named destinations of a PDF as Chromium writes it: uncompressed, with its pages in order."""
    pages = re.findall(rb"\n(\d+) 0 obj\s*<</Type /Page\s", pdf)
    anchors = re.findall(rb"/(record-[\w-]+) \[(\d+) 0 R /XYZ", pdf)
    return {name.decode(): pages.index(page) + 1 for name, page in anchors if page in pages}
