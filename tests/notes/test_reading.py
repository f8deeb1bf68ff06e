"""Every word counts (rule 8). The notes here are invented, and model-labelled."""

import csv
import tomllib
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import marc2rdf
from marc2rdf.notes import automaton, reader
from marc2rdf.notes.patterns import grammar
from marc2rdf.notes.tokens import split
from marc2rdf.vocabulary.terms import terms
from tests.records import BY, DAY, EMBARGOED, OPEN, RESTRICTED, codes, marc, result

with Path(__file__).with_name("languages.tsv").open(encoding="utf-8") as file:
    LANGUAGES = list(csv.DictReader(file, delimiter="\t"))
CASES = tomllib.loads(
    (Path(__file__).parents[1] / "resolve/cases/use-stated.toml").read_text("utf-8")
)
# Each note that gives a licence from its text alone.
GRANTS = [row["grant"].format("CC BY 4.0") for row in LANGUAGES] + [
    case["marc"][0][9:]
    for case in CASES["case"]
    if isinstance(case.get("license"), str)
    and len(case["marc"]) == case["marc"][0].count("$") == 1
    and case["marc"][0].startswith("540 ## $a")
]
NONSENSE = st.from_regex(r"[qxz][qxzv]{2}[a-z]{2,5}", fullmatch=True)


def licence(note, **options):
    return result(f"540 ## $a{note}", **options).summary.license


@pytest.mark.parametrize("row", LANGUAGES, ids=lambda row: row["language"])
def test_the_usual_sentences_of_each_language(row):
    assert licence(row["grant"].format("CC BY 4.0")) == BY
    assert result(f"540 ## $a{row['reserved']}").summary.rights == terms()["InC"].uri
    assert result(f"506 ## $a{row['open']}").summary.access_rights == OPEN
    assert result(f"506 ## $a{row['restricted']}").summary.access_rights == RESTRICTED
    assert result(f"540 ## $aQzx {row['warning']}$fCC BY 4.0").summary.license is None


def test_an_unknown_word_anywhere_removes_the_licence():
    notes = [
        " ".join([*words[:at], "qxzvan", *words[at:]])
        for words in map(str.split, GRANTS)
        for at in range(len(words) + 1)
        if not in_slot(" ".join(words[:at]), " ".join(words[at:]))
    ]
    data = b"".join(marc(f"540 ## $a{note}", id=str(at)) for at, note in enumerate(notes))
    results = marc2rdf.convert(data, as_of=DAY)
    assert len(notes) > 5000
    assert [note for note, one in zip(notes, results, strict=True) if one.summary.license] == []


def in_slot(before, after):
    """A quoted title may hold any word."""
    return any(one in before and other in after for one, other in ('""', "“”", "«»", "„“"))


@given(st.sampled_from(GRANTS), st.lists(NONSENSE, min_size=1, max_size=4), st.data())
def test_so_does_a_sentence_that_is_not_understood(note, words, data):
    assume(licence(note))
    added = data.draw(st.sampled_from([str.capitalize, str.title, str.upper]))(" ".join(words))
    assume(not note.rstrip(".")[-2:].strip().isupper())  # after an initial, it would be a name
    both = data.draw(st.permutations([f"{note.rstrip('.')}.", f"{added}."]))
    one = result(f"540 ## $a{' '.join(both)}")
    [finding] = [finding for finding in one.findings if finding.code == "needs-review"]
    assert one.summary.license is None and "licenseFamily" not in one.serialize()
    assert finding.suggestion == licence(note) and added.split()[0] in finding.message


def size(state):
    return 1 + sum(size(inside) for _, inside in state.ways)


@given(st.lists(st.sampled_from(" ".join(GRANTS[:200]).split()), min_size=1, max_size=12))
def test_matching_is_linear(monkeypatch, words):
    """The work is counted, not timed: each word costs a step or two, of bounded size."""
    work = []

    def counted(state, word):
        work.append(size(state))
        return automaton.step(state, word)

    monkeypatch.setattr(reader, "step", counted)
    widest = {}
    for times in (10, 80):
        text = " ".join(words * times)
        work.clear()
        for sentence in reader.read(text, 2026):
            sentence.unknown()
        assert len(work) <= 4 * sum(map(len, split(text)))
        widest[times] = max(work, default=0)
    assert widest[80] <= widest[10]


def test_no_language_lets_a_denial_pass_for_grammar():
    """Its words may stand in any order, so none of them may say no."""
    notes = [f"{word} CC BY 4.0" for word in ("not", "no", "non", "ne", "nicht", "ei", "nie", "nu")]
    assert [note for note in notes if licence(note)] == []
    assert "no" in grammar().words


@pytest.mark.parametrize(
    ("note", "words"),
    [
        ("CC BY 4.0. Vrell tamisk odunar.", ['"Vrell tamisk odunar"']),
        ("The author's blog is licensed under CC BY 4.0.", ['"blog"']),
        ("Probably CC BY 4.0; ask Vrell.", ['"Probably"', "Vrell"]),
    ],
)
def test_the_finding_quotes_the_words_at_fault(note, words):
    [finding] = [one for one in result(f"540 ## $a{note}").findings if one.code == "needs-review"]
    assert finding.suggestion == BY and all(word in finding.message for word in words)
    assert "licensed" not in finding.message and len(finding) == 7


@pytest.mark.parametrize(
    ("note", "wanted"),
    [
        ("Tides of the gulf by Ada Roe is licensed under CC BY 4.0.", BY),
        ("Tides of the gulf : not a guide is licensed under CC BY 4.0.", BY),
        ('"Moonrise" © 2021 by Ada Roe is licensed under CC BY 4.0.', None),
        ('"Tides of the gulf" © 2021 by Ada Roe is licensed under CC BY 4.0.', BY),
        ("Moonrise by Ada Roe is licensed under CC BY 4.0.", None),
        ('"Cover image" is licensed under CC BY 4.0.', None),
        ("© Harbour Press, Frontispiece: CC BY 4.0", None),
        ("© Harbour Press Members Only. CC BY 4.0", None),
        ("© 2044 Harbour Press. CC BY 4.0", None),
        ("The cover is © Ada Roe. Licensed under CC BY 4.0.", None),
        ("Licensed under CC BY 4.0. The cover is © Ada Roe.", BY),
        ("The original work is available under CC BY 4.0.", None),
        ("CC BY 4.0. Metadata is released under CC0.", BY),
        ("CC BY 4.0. You may not alter, transform, or build upon this work.", None),
    ],
)
def test_slots_take_names_and_titles_only(note, wanted):
    one = result("245 10 $aTides of the gulf :$bnot a guide /", f"540 ## $a{note}")
    assert one.summary.license == wanted


@pytest.mark.parametrize(
    ("note", "day", "access"),
    [
        ("Closed until 1 March 2030.", "2030-02-28", RESTRICTED),
        ("Closed until 1 March 2030.", "2030-03-01", None),
        ("Gesperrt bis 2030.", "2030-12-30", RESTRICTED),
        ("Embargoed until 04/05/2030.", "2030-05-03", EMBARGOED),  # the later of the two readings
        ("Embargoed until 2030-04-05.", "2030-04-05", OPEN),
        ("Sous embargo jusqu'au 1er juin 2030.", "2030-05-31", EMBARGOED),
    ],
)
def test_a_limit_holds_until_its_day(note, day, access):
    one = result(f"506 1# $a{note}", as_of=day)
    assert one.summary.access_rights == access
    assert ("embargo-ended" in codes(one)) == (access in (None, OPEN))


def test_a_note_in_review_keeps_another_fields_licence_from_contradicting_it():
    one = result("540 ## $fCC BY 4.0", "540 ## $aVrell under CC BY-NC 4.0.")
    assert one.summary.license is None and "conflict" in codes(one)
    assert result("540 ## $fCC BY 4.0", "540 ## $3Cover$aVrell CC BY-NC 4.0.").summary.license == BY


def test_a_word_that_looks_like_a_code_is_none():
    assert result("542 1# $fCopyright Harbour Pictures, Inc.").summary.rights is None
    assert result("540 ## $aInC").summary.rights == terms()["InC"].uri
