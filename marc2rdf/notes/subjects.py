"""What a sentence is about: the kind of thing, the work that it names, and its topics (rule 8).

The patterns report these as meanings. They give no term, so a sentence keeps them apart.
"""

WORK, PART, METADATA = "work", "part", "metadata"
# WORK is a general word such as "item", which can mean any resource.
SUBJECTS = (
    *(WORK, "book", "chapter", "article", "thesis", "periodical", "website", "image", "map"),
    *("recording", "data", "software", "course", PART, METADATA),
)
SUBJECT_MEANINGS = {f"about {subject}": subject for subject in SUBJECTS}
QUOTED_TITLE, NAMED_WORK = "quoted title", "named work"
ONLINE, EMBARGO = "online", "embargo"
TOPICS = frozenset({ONLINE, EMBARGO})
ABOUT = frozenset({*SUBJECT_MEANINGS, QUOTED_TITLE, NAMED_WORK, *TOPICS})
