"""A title with a PDF, and holdings of it."""

from hypothesis import strategies as st

from tests.records import HOLDINGS, ONLINE_BOOK, marc, saved

MARK = "http://creativecommons.org/publicdomain/mark/1.0/"
PDF = "https://l.example/b.pdf"


def title(*lines, **named):
    return marc(*ONLINE_BOOK[:2], "035 ## $ax-b", f"856 40 $u{PDF}", *lines, id="b", **named)


def holdings(*lines, id="h", leader=HOLDINGS):
    return marc("004 b", f"035 ## $ax-{id}", *lines, id=id, leader=leader)


def collection(folder, terms='rights = "mark"'):
    """Return a file whose one collection gives every title these terms."""
    table = f'[[collection]]\nname = "old"\nwhere = ["245"]\n{terms}'
    return saved(folder, table.encode(), name="collection.toml")


TITLES = st.lists(st.sampled_from(["506 0# $fopen access", "540 ## $aCC BY 4.0"]), unique=True)
COPIES = st.lists(
    st.lists(
        st.sampled_from(
            [
                "506 0# $fopen access",
                "506 1# $aRestricted to staff.",
                "506 1# $fembargoed access$g20300101",
                "845 ## $aIn copyright.",
                "845 ## $aCC BY-NC 4.0",
                "845 ## $aAsk the harbour master.",
                f"856 40 $u{PDF}",
                f"856 40 $u{PDF}$71",
                "856 40 $uhttps://l.example/own.pdf",
            ]
        ),
        min_size=1,
        max_size=3,
        unique=True,
    ),
    min_size=1,
    max_size=2,
)
