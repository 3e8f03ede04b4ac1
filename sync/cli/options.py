"""The flags that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sync.wording import commands

DEFAULT_CONFIG = commands.DEFAULT_CONFIG

ConfigFile = Annotated[Path, Option("--config", "-c", metavar="FILE", help="The config file.")]
RosterFile = Annotated[
    list[str] | None,
    Option("--roster", metavar="[NAME=]FILE", help="Read this file instead of the roster's path."),
]
Sandbox = Annotated[
    bool, Option("--sandbox", help="Rehearse on a built-in imitation, with a state of its own.")
]
Only = Annotated[
    list[str] | None,
    Option("--only", metavar="ID_OR_EMAIL", help="Only this person. Can be repeated."),
]
Partial = Annotated[
    bool,
    Option(
        "--partial",
        help="The file lists only some people, so nobody is deactivated for being absent from it.",
    ),
]
Recheck = Annotated[
    str | None,
    Option("--recheck", metavar="auto|all|N", help="How many unchanged accounts to read again."),
]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Full = Annotated[bool, Option("--full", help="Print every hold and change, however many.")]
Html = Annotated[
    Path | None,
    Option("--html", metavar="FILE", help="Write the result to this file as a web page."),
]
Csv = Annotated[
    Path | None, Option("--csv", metavar="FILE", help="Write the result to this file as CSV.")
]
Out = Annotated[Path, Option("--out", metavar="FILE", help="Where to save the plan, for `apply`.")]
Who = Annotated[str, Argument(metavar="WHO", help="An HR id or an email.")]
Note = Annotated[
    str, Option("--note", metavar="TEXT", help="The reason, which is kept with the decision.")
]
Content = Annotated[
    str, Argument(metavar="CONTENT", help="The course or learning path, by SKU, name or UUID.")
]
