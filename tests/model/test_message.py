"""A message is an English string that keeps its template and arguments."""

import pickle

from marc2rdf import convert
from marc2rdf.model.message import AND, Message, joined


def test_braces_in_an_argument_stay_text_after_pickling():
    inner = Message("{phrase} gives no URI", phrase="{0} {x")
    copy = pickle.loads(pickle.dumps(Message("{why}.", why=inner)))
    assert copy == "{0} {x gives no URI."
    assert copy.template == "{why}."
    assert copy.arguments["why"].arguments == {"phrase": "{0} {x"}


def test_a_long_list_can_be_pickled():
    parts = [str(number) for number in range(5000)]
    assert pickle.loads(pickle.dumps(joined(AND, parts))) == " and ".join(parts)


def test_a_public_finding_holds_a_plain_string():
    [result] = convert(b"=LDR  00000nam a2200000 a 4500\n=001  a\n=540  \\\\$aAsk Ada.\n")
    assert [type(finding.message) for finding in result.findings] == [str]
