"""A store in format 4, which is never made anew: it stands for those that users have.

It has an open title, holdings that restrict that title's link, and the memory of a hidden title.
To keep the store small, it has no vocabulary.
"""

import shutil
from pathlib import Path

from tests.holdings import title
from tests.records import DELETED, HOLDINGS, marc
from tests.store.embedded import held, live, load, status


def test_it_opens_whole_and_goes_on_joining(store):
    shutil.unpack_archive(Path(__file__).with_name("format-4.zip"), store)
    assert (status(store)["ok"], live(store)) == (True, {"b", "holdings/h"})
    orphan = marc("004 hidden", "845 ## $aAsk.", id="orphan", leader=HOLDINGS)
    load(store, title("506 0# $fopen access") + orphan)
    assert live(store) == {"b", "holdings/h"} and "openAt" not in str(held(store))
    load(store, title(leader=DELETED))
    assert not live(store)
