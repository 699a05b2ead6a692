"""The commands in the manual's code blocks, and the files that a page takes its reader to have."""

import re
import shutil
from pathlib import Path

from tests import iq, rig
from tests.formats.samples import LOSS
from tests.record.journals import png
from tests.support import ROOT, write_toml

PAGES = sorted([*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")])
_COMMAND = re.compile(r"^[ \t]*(?:\$ )?((?:[A-Z_]+=\S+ )*(?:pytest|radiocert|make)(?: .*?)?)(?:\s+#.*)?$", re.MULTILINE)


def commands(page):
    blocks = re.findall(r"^[ \t]*```(\w*)\n(.*?)```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    shell = "".join(text for language, text in blocks if language not in ("python", "toml", "mermaid"))
    return _COMMAND.findall(re.sub(r"\\\n\s*", "", shell))


def _gap_filler():
    control = {"kind": "command", "transmit": ["echo", "{channel}"], "receive": ["echo"], "idle": ["echo"]}
    write_toml(Path("dut.toml"), rig.dut(control=control))
    write_toml(Path("bench.toml"), rig.bench(paths={"generator_to_analyzer": {"loss": "1 dB", "close": "(@105)"}}))
    for name in "ab":
        write_toml(Path(f"{name}.toml"), rig.bench(name=name, sample={"serial": name}))
    Path("front.jpg").write_bytes(png(40, 30))


def _saved_files():
    def trace(head, rows):
        return f"{head}\n" + "".join(f"{mhz:.3f},{level}\n" for mhz, level in rows)

    channel = [(470 + step / 100, -30 if 30 < step < 570 else -90) for step in range(601)]
    for name in ("trace.csv", "trace.dat"):
        Path(name).write_text(trace("RBW: 10 kHz\nFrequency [MHz],Level [dBm]", channel))
    scan = [(0.6 + step * 0.004, 20) for step in range(50)]
    Path("scan.dat").write_text(trace("RBW: 9 kHz\nFrequency [MHz],Peak [dBuV]", scan))
    Path("lisn.csv").write_text("Frequency [MHz],Factor [dB]\n0.15,10\n30,10\n")
    Path("cable.csv").write_text(LOSS)


def _recording():
    t = iq.times()
    Path("fob_314.9M_1024k.cu8").write_bytes(bytes(iq.cu8(iq.noise(t) + iq.tone(t, 20e3) * iq.during(t))))


def _chamber():
    shutil.copytree(ROOT / "suites/srd315/starter", ".", dirs_exist_ok=True)


_FILES = {
    "radiated": _chamber,
    "recordings": _recording,
    "traces-and-tables": _saved_files,
}


def furnish(page):
    """Write the page's files into the working folder. A page that begins with `init` makes its own."""
    if not commands(page)[0].startswith("radiocert init"):
        _FILES.get(page.stem, _gap_filler)()
