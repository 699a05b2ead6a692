"""`radiocert analyze` on a recording of 1 GB, beside two other tools. Exit status 1 if a goal is missed.

Times are CPU time, which is what one core would take, and which other work on the machine changes least.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

RATE_HZ, LEAST_SPEED, MOST_MEGABYTES = 2_000_000, 10, 300

#: One second with a keyed frame of 0.3 s. It is made in a process of its own, whose memory the others do not inherit.
MAKE = """
import sys, numpy as np
path, rate, seconds = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
t = np.arange(rate) / rate
on = (t >= 0.2) & (t < 0.5) & (t * 1000 % 1 < 0.5)
values = (60 * on * np.exp(2j * np.pi * 100e3 * t)).view(float) + np.random.default_rng(0).normal(127.4, 1.5, 2 * rate)
with open(path, "wb") as file:
    file.writelines([np.rint(values).astype(np.uint8).tobytes()] * seconds)
"""
#: The spectrum alone, a piece at a time, with the segments that `analyze` takes from a long recording.
WELCH = """
import sys, numpy as np, scipy.signal
with open(sys.argv[1], "rb") as file:
    while data := file.read(1 << 21):
        samples = (np.frombuffer(data, np.uint8) - np.float32(127.5)).view(np.complex64)
        scipy.signal.welch(samples, nperseg=4096, noverlap=0, detrend=False, return_onesided=False)
"""


def cost(command: list[str], output: Path) -> tuple[float, float]:
    """CPU seconds, and the peak memory in megabytes."""
    with output.open("wb") as file:
        threads = {"OPENBLAS_NUM_THREADS": "1"}
        process = subprocess.Popen(command, stdout=file, stderr=subprocess.DEVNULL, env=os.environ | threads)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed with status {status}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=250, help="of signal (default: 250, which is 1 GB)")
    seconds, costs = parser.parse_args().seconds, {}
    with tempfile.TemporaryDirectory() as folder:
        path, output = f"{folder}/fob_315M_{RATE_HZ // 1000}k.cu8", Path(folder, "output")
        subprocess.run([sys.executable, "-c", MAKE, path, str(RATE_HZ), str(seconds)], check=True)
        ours = [sys.executable, "-m", "pytest_radiocert", "analyze", path, "--gap", "100 ms", "--json"]
        cpu_s, megabytes = costs["radiocert analyze"] = cost(ours, output)
        lengths_s = [burst["length_s"] for burst in json.loads(output.read_text())["bursts"]]
        if len(lengths_s) != seconds or max(abs(length_s - 0.2995) for length_s in lengths_s) > 1e-3:
            sys.exit("The bursts were misread.")
        costs["scipy.signal.welch"] = cost([sys.executable, "-c", WELCH, path], output)
        if shutil.which("rtl_433"):
            costs["rtl_433 -A"] = cost(["rtl_433", "-c", "0", "-R", "0", "-A", "-r", path], output)
        else:
            print("rtl_433 is not installed, so it is left out.")
    for name, (took_s, peak) in costs.items():
        print(f"{name:20}{took_s:6.1f} s{seconds / took_s:6.1f} times real time{peak:6.0f} MB")
    met = seconds / cpu_s >= LEAST_SPEED and megabytes < MOST_MEGABYTES
    print(f"The goal of {LEAST_SPEED} times real time in under {MOST_MEGABYTES} MB is {'met' if met else 'MISSED'}.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
