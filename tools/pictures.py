"""Remake the PNG pictures of the manual, by following the key-fob walk-through on the simulator.

It needs Chrome or Chromium, a Japanese font, and poppler's pdftoppm and pdftotext.
"""

import argparse
import io
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageChops, ImageOps
from rich.console import Console
from rich.terminal_theme import MONOKAI
from rich.text import Text

from pytest_radiocert.report.pdf import find_browser

PICTURES = Path(__file__).resolve().parent.parent / "docs/pictures"
#: Each firmware, the terminal's language during its run, and the line that it adds to [simulation].
FIRMWARES = (
    ("1.0.0", "en", ""),
    ("1.0.1", "ja", 'power_error = "-0.5 dB"'),
    ("1.1.0", "en", 'bandwidth = "300 kHz"'),
)
_TERMINAL = (
    '<meta charset="utf-8"><body style="margin:0"><pre style="display:inline-block;margin:0;padding:14px;'
    "font:16px/1.3 'Noto Sans Mono CJK JP',monospace;color:{foreground};background:{background}\">{code}</pre>"
)


def typed(folder: Path, module: str, *arguments: str, language: str = "en", status: int = 0) -> str:
    environment = {**os.environ, "RADIOCERT_LANG": language, "COLUMNS": "118"}
    command = [sys.executable, "-m", module, *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != status:
        sys.exit(f"{' '.join(arguments)} ended with status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def measure(folder: Path) -> None:
    """Make a record of each firmware. One that the folder has already is kept."""
    if not (folder / "dut.toml").exists():
        typed(folder, "pytest_radiocert", "init", "srd315")
    starter = (folder / "dut.toml").read_text(encoding="utf-8")
    try:
        for firmware, language, line in FIRMWARES:
            if not (log := folder / f"v{firmware}.txt").exists():
                declaration = starter.replace('firmware = "1.0.0"', f'firmware = "{firmware}"')
                (folder / "dut.toml").write_text(f"{declaration}{line}\n", encoding="utf-8")
                options = ("--dut=dut.toml", f"--record=records/v{firmware}", "--color=yes")
                log.write_text(typed(folder, "pytest", *options, language=language), encoding="utf-8")
    finally:
        (folder / "dut.toml").write_text(starter, encoding="utf-8")


def screenshot(page: Path, width: int, height: int) -> Image.Image:
    target = page.with_suffix(".png")
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--hide-scrollbars"]
    flags += [f"--user-data-dir={page.parent / 'profile'}", f"--window-size={width},{height}", f"--screenshot={target}"]
    subprocess.run([find_browser(), *flags, page.as_uri()], check=True, capture_output=True, timeout=300)
    image = Image.open(target).convert("RGB")
    background = Image.new("RGB", image.size, image.getpixel((width - 1, image.height - 1)))
    return ImageOps.expand(image.crop(ImageChops.difference(image, background).getbbox()), 16, "white")


def terminal(folder: Path, firmware: str) -> Image.Image:
    """The run's summary, without pytest's header and the lines that name this machine's folders."""
    printed = (folder / f"v{firmware}.txt").read_text(encoding="utf-8")
    lines = printed[printed.index("collected") :].replace(f"{folder}{os.sep}", "").splitlines()
    lines = [f"$ pytest --dut=dut.toml --record=records/v{firmware}", *(line for line in lines if "file:" not in line)]
    console = Console(record=True, file=io.StringIO(), width=122)
    console.print(Text.from_ansi("\n".join(lines)))
    page = folder / "terminal.html"
    page.write_text(console.export_html(theme=MONOKAI, code_format=_TERMINAL, inline_styles=True), encoding="utf-8")
    return screenshot(page, 1100, 900)


def record(folder: Path) -> Image.Image:
    """The PDF's first page, beside its first page with a plot of the unwanted emissions."""
    if not (pdf := folder / "records/v1.0.0/report.pdf").exists():
        typed(folder, "pytest_radiocert", "report", "records/v1.0.0", "--pdf")
    texts = subprocess.run(["pdftotext", pdf, "-"], check=True, capture_output=True, encoding="utf-8").stdout
    plotted = next(number for number, text in enumerate(texts.split("\f"), 1) if re.search(r"図\s*2\.2-1", text))
    pages = []
    for number in ("1", str(plotted)):
        command = ["pdftoppm", "-png", "-r", "100", "-f", number, "-l", number, str(pdf)]
        page = Image.open(io.BytesIO(subprocess.run(command, check=True, capture_output=True).stdout))
        pages.append(ImageOps.expand(page.convert("RGB"), 6, "#dde1e7"))
    both = Image.new("RGB", (2 * pages[0].width, pages[0].height))
    for place, sheet in enumerate(pages):
        both.paste(sheet, (place * sheet.width, 0))
    return both


def save(image: Image.Image, name: str) -> None:
    image.quantize(128, Image.Quantize.FASTOCTREE).save(PICTURES / name, optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="where to keep the runs, for the next time")
    with tempfile.TemporaryDirectory() as scratch:
        folder = (parser.parse_args().folder or Path(scratch)).resolve()
        folder.mkdir(exist_ok=True)
        measure(folder)
        save(terminal(folder, "1.0.0"), "terminal.png")
        save(terminal(folder, "1.0.1"), "terminal.ja.png")
        typed(folder, "pytest_radiocert", "diff", "records/v1.0.0", "records/v1.1.0", "--html", "diff.html", status=1)
        save(screenshot(folder / "diff.html", 1000, 1100), "diff.png")
        typed(folder, "pytest_radiocert", "trend", "records", "--html", "trend.html")
        save(screenshot(folder / "trend.html", 1000, 850), "trend.png")
        save(record(folder), "record.png")


if __name__ == "__main__":
    main()
