"""No false pass, whatever a test does or forgets."""

import subprocess
import sys
import textwrap
from xml.etree import ElementTree

import pytest

from tests.rig import Spy, dut, live
from tests.support import ROOT

HEAD = """
import pytest
from pytest_radiocert.api import Limit, Sweep, Tone

LIMIT = Limit(key="level", unit="dBm", upper=0, clause="house rule", status="declared")
"""


@pytest.fixture
def own(run, tmp_path):
    """Run a user's own test file."""

    def own(body, *arguments, **options):
        file = tmp_path / f"test_{tmp_path.name}.py"
        file.write_text(HEAD + textwrap.dedent(body), encoding="utf-8")
        return run(dut(), file, *arguments, **options)

    return own


def own_case(outcome):
    return outcome.results["cases"][-1]


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("pass", "broken", "judged no measurement"),
        ("record.show('level', -1, 'dBm')", "broken", "judged no measurement"),
        ("record.judge('level', 1, LIMIT)", "fail", "1 dBm is over 0 dBm by 1 dB (house rule; declared)"),
        ("record.judge('level', float('nan'), LIMIT)", "inconclusive", "no valid result"),
        ("record.judge('level', -9.91e37, LIMIT)", "inconclusive", "no valid result"),
        ("record.judge('p', 0, Limit(key='p', unit='W', upper=1, clause='', status='law'))", "inconclusive", "valid"),
        ("record.judge('x', 1, Limit(key='x', unit='Hz', clause='', status='law'))", "inconclusive", "[limits.x]"),
        ("record.judge('level', -1, LIMIT); 1 / 0", "broken", "ZeroDivisionError"),
        ("record.judge('level', -1, LIMIT); assert False", "broken", "assert False"),
    ],
)
def test_a_test_fails_without_a_valid_measurement_inside_a_known_limit(own, line, status, words):
    outcome = own(f"def test_it(record): {line}")
    assert (outcome.status, own_case(outcome)["status"]) == (1, status)
    assert words in outcome.output


def test_a_skipped_case_leaves_the_record_open(own):
    assert own_case(own("def test_it(record): pytest.skip('later')"))["status"] == "broken"


def test_xfail_does_not_hide_a_failure(own):
    outcome = own("@pytest.mark.xfail\ndef test_it(record): assert record.judge('level', 1, LIMIT)")
    assert (outcome.status, outcome.verdict) == (1, "fail")


def test_an_ordinary_test_beside_them_is_left_alone(own):
    outcome = own("def test_plain(): assert True\ndef test_it(record): assert record.judge('level', -1, LIMIT)")
    assert (outcome.status, len(outcome.rows())) == (0, 1)


def test_a_user_s_test_lands_in_the_suite_s_record_and_leaves_nothing_on(own):
    spy = Spy()
    body = """
        @pytest.mark.item("搬送波", "Carrier level", key="carrier")
        def test_it(device, generator, analyzer, record):
            device.transmit(channel=27)
            generator.emit(Tone(557.142857e6, -70))
            trace = analyzer.sweep(Sweep(center_hz=557.142857e6, span_hz=1e6, rbw_hz=100e3))
            assert record.judge("level", trace.peak()[1], LIMIT, trace=trace)
        """
    outcome = own(body, ROOT / "suites/ggf", plugins=[spy])
    row = outcome.highest("level")
    assert (outcome.verdict, row["item"], row["title"]) == ("pass", "carrier", "搬送波")
    assert row["value"] == pytest.approx(-70 + 60, abs=0.1)
    assert live(spy.run.world) == set()


def test_a_passing_subset_exits_0_with_an_incomplete_record(run):
    outcome = run(dut(), ROOT / "suites/ggf/test_frequency.py")
    assert (outcome.status, outcome.verdict) == (0, "incomplete")
    assert [case["status"] for case in outcome.results["cases"]].count("missing") == 6


def test_pytest_s_own_options_work(run, tmp_path):
    faulty = dut(simulation={"bandwidth": "5.8 MHz"})
    outcome = run(faulty, f"--junitxml={tmp_path / 'junit.xml'}", "-m", "frequency or occupied_bandwidth")
    (failure,) = ElementTree.parse(tmp_path / "junit.xml").iter("failure")
    assert "MHz is over 5.7 MHz by" in failure.text
    assert "1 failed, 1 passed, 5 deselected" in outcome.output
    assert [row["quantity"] for row in run(faulty, "--lf").rows()] == ["occupied_bandwidth"]
    listed = run(faulty, "--collect-only")
    assert "test_frequency.py::test_frequency[ch27-12V]" in listed.output
    assert not listed.folder.exists()


def test_a_declaration_for_another_suite_is_refused(run):
    outcome = run(dut(), ROOT / "suites/srd315")
    assert outcome.status == 4
    assert 'found "ggf", but the tests named on the command line are those of "srd315"' in outcome.output


def test_a_suite_without_a_declaration_says_what_it_needs(capsys):
    assert pytest.main([str(ROOT / "suites/ggf"), "-p", "no:cacheprovider"]) == 4
    assert "needs a declaration: add --dut=FILE" in capsys.readouterr().err


def test_without_a_declaration_nothing_heavy_is_imported(tmp_path):
    (tmp_path / "test_plain.py").write_text(
        "import sys\n"
        "def test_light():\n"
        "    ours = {name for name in sys.modules if name.startswith('pytest_radiocert.')}\n"
        "    assert ours == {'pytest_radiocert.plugin', 'pytest_radiocert.hookspecs', 'pytest_radiocert.messages'}\n"
        "    assert not {'numpy', 'pydantic', 'pyvisa', 'rich'} & set(sys.modules)\n"
    )
    done = subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert not (tmp_path / "records").exists()


def test_the_plan_and_the_tests_share_one_copy_of_a_suite(run):
    class Packages(Spy):
        def pytest_collection_finish(self, session):
            self.collected = {item.module.__package__ for item in session.items}

    spy = Packages()
    run(dut(), "--collect-only", plugins=[spy])
    assert spy.collected == {type(spy.run.job.declaration).__module__.rpartition(".")[0]}
