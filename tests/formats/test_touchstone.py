import numpy as np
import pytest

from pytest_radiocert.errors import InputError
from pytest_radiocert.formats.corrections import read_table
from pytest_radiocert.formats.touchstone import read_touchstone
from tests.formats.samples import TOUCHSTONE, saved

FORMS = {
    "magnitude": TOUCHSTONE,
    "decimal commas": TOUCHSTONE.replace(".", ","),
    "noise data": TOUCHSTONE + "100 2.1 0.5 30 0.2\n200 2.2 0.5 30 0.2\n",
    "defaults": "A title\n#\n0.1 0.1 0 0.5 -90 0.4 0 0.2 0\n0.2 0.1 0 0.1 180 0.4 0 0.2 0 ! end",
    "real and imaginary": "# ri khz r 50.0 s\n1e5 .1 0 0 -.5 .4 0 .2 0\n2e5 .1 0 -.1 0 .4 0 .2 0\n",
    "decibels": "# Hz S dB R 50\n1e8 -20 0 -6.0206 -90 -7.9588 0 -13.9794 0\n2e8 -20 0 -20 180 -7.9588 0 -13.9794 0\n",
    "version 2": "[Version] 2.0\n# MHz S MA R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n"
    "[Number of Frequencies] 2\n[Network Data]\n100 0.1 0 0.4 0\n0.5 -90 0.2 0\n200 0.1 0 0.4 0 0.1 180 0.2 0\n[End]\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_complex_s_parameters(tmp_path, form):
    network = read_touchstone(saved(tmp_path, FORMS[form], "a.s2p", "utf-16"))
    assert (network.hz.tolist(), network.impedance_ohm) == ([100e6, 200e6], 50)
    np.testing.assert_allclose(network.s, [[[0.1, 0.4], [-0.5j, 0.2]], [[0.1, 0.4], [-0.1, 0.2]]], atol=1e-5)


def test_loss_is_minus_s21(tmp_path):
    path = saved(tmp_path, TOUCHSTONE, "a.s2p")
    assert read_table(path).values_db == pytest.approx([6.0206, 20], abs=1e-4)
    assert read_table(path, column="s12").values_db == pytest.approx([7.9588, 7.9588], abs=1e-4)


def test_a_file_of_one_or_three_ports_has_no_single_loss(tmp_path):
    with pytest.raises(InputError, match="one port"):
        read_table(saved(tmp_path, "# MHz S DB R 50\n1 -20 0\n2 -20 0\n", "a.s1p"))
    point = " -30 0 -1 0 -9 0\n-1 0 -30 0 -40 0\n-10 0 -40 0 -30 0\n"
    coupler = saved(tmp_path, f"# MHz S DB R 50\n1{point}2{point}", "a.s3p")
    assert read_table(coupler, column="S31").values_db == pytest.approx([10, 10])
    with pytest.raises(InputError, match="choose a path"):
        read_table(coupler)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("200 ", "50 ", "line 4: the frequency 50 is repeated or out of order"),
        ("200 ", "100 ", "line 4: the frequency 100 is repeated"),
        (" 180 0.4 0 0.2 0", " 180", "line 4: found 5 numbers, expected 9"),
        ("0.5", "n/a", 'line 3: found "n/a"'),
        ("0.5", "-6", "line 3: found a negative magnitude"),
        ("0.5", "0", "S21 is 0 at 100 MHz"),
        ("# MHz S MA R 50", "", "line 3: expected a line such as"),
        ("MHz", "THz", 'line 2: found "thz"'),
    ],
)
def test_damage_is_named_with_its_line(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(tmp_path, TOUCHSTONE.replace(old, new), "a.s2p"))
