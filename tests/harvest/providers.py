"""Records, and a provider that can be told to misbehave."""

import re
from datetime import UTC, datetime, timedelta

from tests.cli import marc2rdf
from tests.servers import reply

MARC = "http://www.loc.gov/MARC21/slim"


def marcxml(identifier, note="Open access"):
    return (
        f'<record xmlns="{MARC}"><leader>00000nam a2200000 a 4500</leader>'
        f'<controlfield tag="001">{identifier}</controlfield>'
        f'<datafield tag="506" ind1=" " ind2=" "><subfield code="a">{note}</subfield></datafield>'
        "</record>"
    )


def record(identifier, note="Open access", day="2020-01-01"):
    """An OAI-PMH record whose header does not give its 001 away; a deletion if there is no note."""
    header = (
        f"<identifier>oai:x:{identifier.encode().hex()}</identifier><datestamp>{day}</datestamp>"
    )
    if note is None:
        return f'<record><header status="deleted">{header}</header></record>'
    metadata = f"<metadata>{marcxml(identifier, note)}</metadata>"
    return f"<record><header>{header}</header>{metadata}</record>"


def notes(path):
    """Return what `convert` makes of a harvest: each record's note, by its identifier."""
    ran = marc2rdf("convert", path, "--format", "ntriples")
    assert ran.code == 0, ran.err
    return dict(re.findall(r'/record/([^>]*)> <[^>]*1\.1/rights> "(.*)"', ran.out))


class Scripted:
    """Gives `pages`, each a list of records, after any `mishaps` that are queued for a page."""

    def __init__(self):
        self.pages, self.mishaps, self.announced = [], {}, None
        self.now, self.granularity = "2020-02-02T10:00:00Z", "YYYY-MM-DDThh:mm:ssZ"
        self.select = None  # makes the pages anew, from a list's `from`
        self.lists = []  # the arguments of each ListRecords

    def __call__(self, asked):
        query = asked.query
        verb = query.pop("verb")
        if verb == "ListMetadataFormats":
            marc = "<metadataFormat><metadataPrefix>marc21</metadataPrefix></metadataFormat>"
            return reply(self.document(f"<{verb}>{marc}</{verb}>"))
        if verb == "Identify":
            policy = "<deletedRecord>persistent</deletedRecord>"
            granularity = f"<granularity>{self.granularity}</granularity>"
            return reply(self.document(f"<Identify>{policy}{granularity}</Identify>"))
        self.lists.append(query)
        at = int(query.get("resumptionToken", "page 0").split()[1])
        if self.select and not at:
            self.pages = self.select(query.get("from", ""))
        if self.mishaps.get(at):
            return self.mishaps[at].pop(0)
        if not self.pages:
            return self.error("noRecordsMatch")
        return reply(self.page(self.pages[at], f"page {at + 1}" if self.pages[at + 1 :] else ""))

    def document(self, content):
        return (
            '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            f"<responseDate>{self.now}</responseDate><request/>{content}</OAI-PMH>"
        )

    def page(self, records, token=""):
        size = f' completeListSize="{self.announced}"' if self.announced else ""
        token = f"<resumptionToken{size}>{token}</resumptionToken>"
        return self.document(f"<ListRecords>{''.join(records)}{token}</ListRecords>")

    def error(self, code, status=200, text="No."):
        return reply(self.document(f'<error code="{code}">{text}</error>'), status)

    def tokens(self):
        return [arguments.get("resumptionToken", "") for arguments in self.lists]


class Library(Scripted):
    """A provider that keeps datestamps by a clock of its own, which is a day on after `new_day`."""

    def __init__(self, page_size=100):
        super().__init__()
        self.records, self.page_size = {}, page_size  # each one's datestamp and metadata
        self.time = datetime(2020, 2, 2, 10, tzinfo=UTC)
        self.gives_single_records = True
        self.on_page = lambda: None  # called before each page but the first; may return an answer
        self.select = self._changed_since
        self.new_day()

    def new_day(self, ahead=timedelta()):
        self.time += timedelta(days=1)
        self.now = f"{self.time + ahead:%Y-%m-%dT%H:%M:%SZ}"

    def save(self, name, metadata):
        """A change is made an hour after the day's harvest. With no metadata it is a deletion."""
        self.records[name] = f"{self.time + timedelta(hours=1):%Y-%m-%dT%H:%M:%SZ}", metadata

    def __call__(self, asked):
        if asked.query["verb"] == "GetRecord":
            if not self.gives_single_records:
                return self.error("badVerb")
            found = self._record(asked.query["identifier"].removeprefix("oai:x:"))
            return reply(self.document(f"<GetRecord>{found}</GetRecord>"))
        return ("resumptionToken" in asked.query and self.on_page()) or super().__call__(asked)

    def _record(self, name):
        stamp, metadata = self.records[name]
        header = f"<identifier>oai:x:{name}</identifier><datestamp>{stamp}</datestamp></header>"
        if not metadata:
            return f'<record><header status="deleted">{header}</record>'
        return f"<record><header>{header}<metadata>{metadata}</metadata></record>"

    def _changed_since(self, since):
        found = [self._record(name) for name, one in self.records.items() if one[0] >= since]
        return [found[at : at + self.page_size] for at in range(0, len(found), self.page_size)]
