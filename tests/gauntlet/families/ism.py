"""ISM equipment for homes, and ovens. Each level follows from the law's table and a closed form."""

import math
from dataclasses import replace

import numpy as np

from tests.gauntlet.harness import Device
from tests.support import table_of

HOME = {"category": "non-processing", "residential": True, "frequency": "100 kHz", "rf_output": None}
#: 第三 表4: impulses of this area at 100 Hz read 66 dBµV with the quasi-peak detector, in 9 kHz and in 120 kHz.
AREA_VS = {9e3: 0.316e-6, 120e3: 0.044e-6}


def equipment(sources, site="semi-anechoic", **simulation):
    simulation = {"louder": "-40 dB", "electric": [], **sources, **simulation}
    changes = {"equipment": HOME, "load": {"kind": "other"}, "radiated": {"site": site}, "simulation": simulation}
    return table_of("suites/ism/examples/oven.toml", **changes)


def source(hz, level, unit, **more):
    return {"frequency": f"{hz:.0f} Hz", "level": f"{level:.3f} {unit}", **more}


def keyed(period_s, duty):
    return {"rate": f"{1 / period_s:.6f} Hz", "duty": f"{100 * duty:.9f} %"}


def impulses(hz, width_hz, quasi_peak, bandwidth_hz, unit):
    level = 20 * math.log10(math.sqrt(2) * AREA_VS[bandwidth_hz] * width_hz * 1e6) + quasi_peak - 66
    return source(hz, level, unit, width=f"{width_hz:.0f} Hz", **keyed(0.01, 100 / width_hz))


def cycle(rng, longest_s):
    """On for long enough that every meter settles."""
    period_s = math.exp(rng.uniform(math.log(4), math.log(longest_s)))
    return keyed(period_s, rng.uniform(1.5, max(1.6, period_s / 2)) / period_s)


def at_the_mains(shape):
    """`shape` gives the sources for a frequency and an average. The quasi-peak limit is 10 dB over the average one."""

    def family(rng, over_db):
        hz, limit = rng.choice([(rng.uniform(1.6e6, 3.9e6), 46), (rng.uniform(6.5e6, 12e6), 50)])
        table = equipment({"mains": shape(rng, hz, limit + over_db, limit)})
        return Device(table, "test_mains_voltage.py", "L-full", "mains_voltage")

    return family


def pulses(rng, hz, average, limit):
    duty = rng.uniform(0.4, 0.9)
    return [source(hz, average - 20 * math.log10(duty), "dBµV", **keyed(1 / rng.uniform(50, 5000), duty))]


def comb(rng, hz, average, limit):
    step_hz = rng.uniform(30e3, 45e3)
    lawful = [source(14e6 + n * step_hz, rng.uniform(40, 45), "dBµV") for n in range(250)]
    return [source(hz, average, "dBµV"), *lawful]


def ground_gain_db(hz, beamwidth_deg):
    """The highest vertical field from 1 to 4 m, 3 m from a level Gaussian beam at 1 m, over that in free space."""
    rises_m = np.linspace(1, 4, 601)[:, None] + np.array([-1, 1])
    ways_m, angles = np.hypot(3, rises_m), np.arctan2(rises_m, 3)
    beam = 10 ** (np.maximum(-12.04 * (np.degrees(angles) / beamwidth_deg) ** 2, -25) / 20)
    rays = beam * np.cos(angles) * 3 / ways_m * np.exp(-2j * np.pi * hz / 299792458 * ways_m)
    return 20 * math.log10(np.abs(rays.sum(axis=1)).max())


def in_the_field(more=lambda rng: {}, beamwidths=(60, 120), beside=lambda rng, hz: {}, site="semi-anechoic"):
    """Above 230 MHz the limit is 37 dBµV/m at 10 m, and so 47 at 3 m."""

    def family(rng, over_db):
        hz, width_deg = rng.uniform(260e6, 970e6), rng.uniform(*beamwidths)
        lobe = {"azimuth": f"{rng.uniform(0, 360):.1f}°", "beamwidth": f"{width_deg:.1f}°"}
        line = source(hz, 47 + over_db - ground_gain_db(hz, width_deg), "dBµV/m", **lobe, **more(rng))
        others = beside(rng, hz)
        table = equipment({**others, "electric": [line, *others.get("electric", [])]}, site)
        return Device(table, "test_electric_field.py", "vertical", "electric_field")

    return family


def untold(family):
    """The operator knows nothing of the device's cycle."""

    def changed(rng, over_db):
        device = family(rng, over_db)
        device.declaration["simulation"]["cycle_known"] = False
        return device

    return changed


def stepping(rng, over_db):
    """A steady line in the field that rises by a few decibels for 2 s, as with a power step."""
    device = in_the_field()(rng, over_db)
    (line,) = device.declaration["simulation"]["electric"]
    level, share = float(line["level"].split()[0]), 10 ** (-rng.uniform(2, 7) / 10)
    steady, added = ({**line, "level": f"{level + 10 * math.log10(part):.3f} dBµV/m"} for part in (share, 1 - share))
    period_s = rng.uniform(20, 55)
    device.declaration["simulation"]["electric"] = [steady, added | keyed(period_s, 2 / period_s)]
    return device


def among_ambients(rng, over_db):
    """A station over the limit leaves lawful equipment to a ruling, and must not shield unlawful equipment."""

    def stations(rng, hz):
        beside = source(hz + rng.choice([-1, 1]) * rng.uniform(400e3, 2e6), rng.uniform(50, 75), "dBµV/m")
        return {"ambient_electric": [beside, source(82.5e6, 36, "dBµV/m")]}

    device = in_the_field(beside=stations, site="open-area")(rng, over_db)
    return replace(device, false_key="ambient" if over_db < 0 else "")


def field_impulses(rng, over_db):
    """Impulses that are flat over 4 MHz, in free space. The stand-in limit above 230 MHz is 42 dBµV/m."""
    hump = impulses(rng.uniform(260e6, 970e6), 4e6, 42 + over_db, 120e3, "dBµV/m")
    lobe = {"azimuth": f"{rng.uniform(0, 360):.1f}°", "beamwidth": f"{rng.uniform(30, 120):.1f}°"}
    table = equipment({"electric": [hump | lobe]}, "fully-anechoic")
    return Device(table, "test_electric_field.py", "vertical", "electric_field")


def lawful_impulses(rng, hz):
    return {"electric": [impulses(hz + rng.uniform(-5e6, 5e6), 20e6, rng.uniform(26, 31), 120e3, "dBµV/m")]}


def loop_drift(range_hz, drifts_hz):
    """Up to 526.5 kHz the limit at 3 m is 79.9 dBµA/m."""

    def family(rng, over_db):
        line = source(rng.uniform(*range_hz), 79.9 + over_db, "dBµA/m", drift=f"{rng.uniform(*drifts_hz):.0f} Hz")
        table = equipment({"magnetic": [line]})
        table["radiated"]["magnetic_distance"] = "3 m"
        return Device(table, "test_magnetic_field.py", "coaxial", "magnetic_field")

    return family


def oven_lobe(range_hz, limit, quantity, **more):
    def family(rng, over_db):
        lobe = {"azimuth": f"{rng.uniform(0, 360):.1f}°", "beamwidth": f"{rng.uniform(15, 40):.1f}°"}
        sources = [source(rng.uniform(*range_hz), limit + over_db, "dBµV/m", **lobe, **more)]
        table = table_of("suites/ism/examples/oven.toml", equipment={"stable": True}, simulation={"electric": sources})
        return Device(table, "test_microwave_field.py", "", quantity)

    return family


FAMILIES = {
    "mains-line": at_the_mains(lambda rng, hz, level, limit: [source(hz, level, "dBµV")]),
    "mains-pulses": at_the_mains(pulses),
    "mains-impulses": at_the_mains(lambda rng, hz, level, limit: [impulses(hz, 2e6, level + 10, 9e3, "dBµV")]),
    "mains-line_under_impulses": at_the_mains(
        lambda rng, hz, level, limit: [source(hz, level, "dBµV"), impulses(hz + 1e5, 2e6, limit + 3, 9e3, "dBµV")]
    ),
    "mains-comb": at_the_mains(comb),
    "mains-drift": at_the_mains(
        lambda rng, hz, level, limit: [source(hz, level, "dBµV", drift=f"{rng.uniform(-200, 200):.0f} Hz")]
    ),
    "mains-cycle": at_the_mains(lambda rng, hz, level, limit: [source(hz, level, "dBµV", **cycle(rng, 300))]),
    "mains-untold_cycle": untold(
        at_the_mains(lambda rng, hz, level, limit: [source(hz, level, "dBµV", **keyed(rng.uniform(60, 280), 0.03))])
    ),
    "loop-drift": loop_drift((200e3, 300e3), (50, 200)),
    "loop-drift_in_200_hz": loop_drift((20e3, 40e3), (5, 50)),
    "field-line": in_the_field(),
    "field-narrow_lobe": in_the_field(beamwidths=(25, 45)),
    "field-line_under_impulses": in_the_field(beside=lawful_impulses),
    "field-drift": in_the_field(lambda rng: {"drift": f"{rng.uniform(-200, 200):.0f} Hz"}),
    "field-cycle": in_the_field(lambda rng: cycle(rng, 60)),
    "field-untold_cycle": untold(in_the_field(lambda rng: cycle(rng, 55), beamwidths=(45, 70))),
    "field-power_step": untold(stepping),
    "field-impulses": field_impulses,
    "field-ambient": among_ambients,
    "microwave-narrow_lobe": oven_lobe((11.8e9, 12.6e9), 73, "microwave_peak", **keyed(1e-3, 0.1)),
    "microwave-weighted": oven_lobe((1.1e9, 2.3e9), 60, "microwave_weighted"),
}
