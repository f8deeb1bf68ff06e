"""marc2rdf explain"""

import sys
from typing import Annotated

import typer

from marc2rdf.cli.options import reads_records
from marc2rdf.cli.running import finish, watching
from marc2rdf.model.options import Options
from marc2rdf.pipeline.logs import logged
from marc2rdf.read import decode_text


@reads_records
def explain(
    fields: Annotated[
        list[str],
        typer.Argument(
            metavar="FIELD",
            help="Fields such as '540 ## $aCC BY 4.0', or with --record, the inputs; "
            "- is standard input.",
            show_default=False,
        ),
    ],
    record: Annotated[
        str | None, typer.Option(metavar="ID", help="Explain the record with this identifier.")
    ] = None,
    *,
    options: Options,
) -> None:
    """Show why a field or a record gives a URI, or gives none.

    Put a field between single quotation marks. Between double ones, the shell would drop its $a.

    \b
    Example:
      marc2rdf explain catalogue.mrc --record b17
    """
    from marc2rdf.explain.fields import Pasted
    from marc2rdf.explain.record import explain_records
    from marc2rdf.pipeline.inputs import Inputs
    from marc2rdf.pipeline.run import naming_job

    if record is None:
        texts = [decode_text(sys.stdin.buffer.read()) if text == "-" else text for text in fields]
        pasted = Pasted(texts, options)
        with logged(pasted.run):
            print(*pasted.lines(), sep="\n")
        finish(pasted.run)
    else:
        with watching(naming_job(options), Inputs(fields)) as run:
            lines = list(explain_records(run.with_records(), record.strip(), options))
        print(*lines, sep="\n")
