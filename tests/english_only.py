"""List the sentences of a record's formal part that are in English alone.

    python -m tests.english_only RECORD_DIR

It exits with 1 if there are any. The user's own words are those of the declaration, the bench and the rulings.
"""

import json
import re
import sys
from html.parser import HTMLParser
from pathlib import Path

_JAPANESE = re.compile(r"[ぁ-ヿ一-鿿]")
#: Keys, options, file names and case names: whatever has a sign within it that no word has.
_NAME = re.compile(r"\S*\[[^\]]*\]|--[\w=-]+|`[^`]*`|[!-~]*\w[_./\\=]\w[!-~]*|pytest-radiocert|[!-~]*\d[!-~]*")
_WORD = re.compile(r"(?<![A-Za-zµ])[A-Za-z][a-z]+(?![A-Za-z])")
_UNITS = {"Hz", "ms", "ns", "us", "min", "ppm", "bps", "ohm", "deg", "No"}
#: Beside Japanese, a few English words are a heading's other half. More are a sentence that was left out.
_MOST_BESIDE_JAPANESE = 4
_VOID = ("br", "img", "meta", "hr")


class _Texts(HTMLParser):
    """Each run of text outside lang="en" and code."""

    def __init__(self, page):
        super().__init__()
        self.texts, self._skipped = [], [False]
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag not in _VOID:
            hidden = tag in ("style", "script", "code") or given.get("lang") == "en" or "aria-hidden" in given
            self._skipped.append(self._skipped[-1] or hidden)

    def handle_endtag(self, tag):
        if tag not in _VOID:
            self._skipped.pop()

    def handle_data(self, data):
        if not self._skipped[-1] and data.strip():
            self.texts.append(" ".join(data.split()))


def _strings(value):
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _strings(part)
    elif isinstance(value, str) and value.strip():
        yield " ".join(value.split())


def _users_texts(folder):
    results = json.loads((folder / "results.json").read_text(encoding="utf-8"))
    given = [results[key] for key in ("declaration", "device", "device_as_tested", "amendments")]
    given += [[one["by"], one["reason"]] for one in results["rulings"]]
    for session in results["sessions"]:
        given += [session.get(key) for key in ("bench", "lab", "instruments", "retest", "firmware", "uncertainty")]
    return sorted(set(_strings(given)), key=len, reverse=True)


def english_only(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    formal = page.partition("<!-- record -->")[2].partition("<!-- /record -->")[0]
    assert formal, f"{folder} has no formal part"
    # A diagram's boxes have their English in an element of its own.
    formal = re.sub(r'<figure class="diagram">.*?</figure>', "", formal, flags=re.DOTALL)
    own = re.compile("|".join(rf"(?<!\w){re.escape(text)}(?!\w)" for text in _users_texts(folder)))
    found = []
    for text in dict.fromkeys(_Texts(formal).texts):
        words = [word for word in _WORD.findall(_NAME.sub(" ", own.sub(" ", text))) if word not in _UNITS]
        if len(words) > (_MOST_BESIDE_JAPANESE if _JAPANESE.search(text) else 1):
            found.append(text)
    return found


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sentences = english_only(Path(sys.argv[1]))
    print(*sentences, f"{len(sentences)} in English alone", sep="\n")
    sys.exit(bool(sentences))
