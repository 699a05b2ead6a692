"""The record is Japanese with English beside it, whatever the terminal's language."""

import importlib
import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal, get_args, get_origin

import pytest
from pydantic import BaseModel

from pytest_radiocert.record.results import load_results
from pytest_radiocert.report.declared import NOT_DECLARED, Labels
from pytest_radiocert.report.export import write_csv
from pytest_radiocert.report.summary import summary_text
from pytest_radiocert.report.table_layout import width_of
from tests.english_only import english_only
from tests.record.journals import LIMIT, reading, session, written

SUITES = sorted(path.parent.name for path in (Path(__file__).parents[2] / "suites").glob("*/suite.py"))


def level(dbm):
    return [reading(dbm, limit=replace(LIMIT, clause="第1条"))]


def troubled(folder, **header):
    sessions = (
        session(a=level(-20), b=level(-40)),
        session(retest="loose <cable> found", a=level(-50), b=level(float("nan"))),
    )
    return written(folder, *sessions, cases="abc", **header)


def test_nothing_is_in_english_alone_and_the_terminals_language_changes_no_file(tmp_path, monkeypatch):
    files = []
    for language in ("en", "ja"):
        monkeypatch.setenv("RADIOCERT_LANG", language)
        folder = troubled(tmp_path / language)
        write_csv(load_results(folder), folder, folder / "r.csv")
        texts = [(folder / name).read_text(encoding="utf-8") for name in ("report.html", "r.csv", "results.json")]
        files.append([re.sub(r"[0-9a-f]{64}|\d\d:\d\d(:\d\d)?", "", text) for text in texts])
        assert english_only(folder) == []
    assert files[0] == files[1]
    page, table, results = files[1]
    assert "loose &lt;cable&gt; found" in page
    assert "有効な測定値" in page
    assert "有効な測定値" in table
    assert "有効な測定値" not in results
    assert all("is no valid result" in text for text in files[1])


def test_a_sentence_in_english_alone_is_found(tmp_path):
    folder = written(tmp_path / "r", session(a=level(-40)), notes=["The lid was left open."])
    assert english_only(folder) == ["The lid was left open."]


def test_the_summary_is_in_japanese_with_its_columns_aligned(tmp_path, monkeypatch):
    monkeypatch.setenv("RADIOCERT_LANG", "ja")
    lines = summary_text(load_results(written(tmp_path / "r", session(a=-20))), False, "utf-8").splitlines()
    assert width_of(lines[0].partition("判定")[0]) == width_of(lines[1].partition("否")[0])
    assert lines[-1] == "総合判定: 否 FAIL"


def test_declared_values_are_shown_in_words(tmp_path, page):
    declaration = {"supply": {"regulated": True, "range": ["3 V", "4 V"]}, "old": {"key": "<b>"}}
    text = page(written(tmp_path / "r", session(a=-40), declaration=declaration)).text
    assert "安定化電源回路 Regulated supply.regulated 有 Yes" in text
    assert "supply.range 3 V ～ 4 V" in text
    assert "old.key <b>" in text


def unlabelled(labels, annotation, key):
    origin, parts = get_origin(annotation), get_args(annotation)
    if isinstance(annotation, type) and not origin and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            inner = f"{key}.{name}".lstrip(".")
            if inner not in (*NOT_DECLARED, "test.deviations"):
                yield from [inner] * (not labels.of_key(inner))
                yield from unlabelled(labels, field.annotation, inner)
    elif origin is Literal:
        # Designations such as QPSK are the same in Japanese.
        words = (part for part in parts if re.fullmatch("[a-z-]+", str(part)))
        yield from (f"{key}={word}" for word in words if not labels.of_value(key, word))
    else:
        for part in parts[:1] if origin is Annotated else parts[1:] if origin is dict else parts:
            yield from unlabelled(labels, part, key)


@pytest.mark.parametrize("name", SUITES)
def test_every_key_and_choice_of_a_declaration_has_a_label(name):
    suite = importlib.import_module(f"pytest_radiocert.suites.{name}.suite").SUITE
    labels = Labels(suite.labels)
    assert list(unlabelled(labels, suite.declaration, "")) == []
    assert [claim.key for claim in suite.claims if not labels.of_key(claim.key)] == []
