"""`ReadOptions` on the command line, declared once for every command that reads records."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from vocab.decoding import decode_source
from vocab.files import open_source
from vocab.limits import DEFAULT_LIMITS
from vocab.records.crosswalks.shipped import open_crosswalk
from vocab.records.options import ReadOptions


def _option(name: str, metavar: str | None, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


#: Also for the commands that open a schema, which may be a table.
Encoding = Annotated[
    str | None, _option("--encoding", "NAME", "The character encoding, such as windows-1250.")
]
CrosswalkFile = Annotated[
    str | None,
    _option("--crosswalk", "FILE", "A table that says which element each source field becomes, or its URL."),
]


def _read_options(
    encoding: Encoding = None,
    separator: Annotated[
        str | None, _option("--separator", "MARK", 'The mark between several values in a cell, such as ";".')
    ] = None,
    crosswalk: CrosswalkFile = None,
    fetch: Annotated[
        bool, _option("--fetch", None, "Download the JSON-LD contexts that the records name, and keep them.")
    ] = False,
    context: Annotated[
        list[str] | None,
        _option(
            "--context",
            "[URL=]FILE",
            "A copy of the JSON-LD context at URL, or of any that records name.",
        ),
    ] = None,
) -> ReadOptions:
    """Each parameter is an option of the commands."""
    pairs = (each.rpartition("=") if "://" in each else ("", "", each) for each in context or ())
    files = {address or "*": name for address, _, name in pairs}
    return ReadOptions(
        encoding=encoding,
        separator=separator,
        fetch=fetch,
        contexts={address: _json(name) for address, name in files.items()},
        crosswalk=open_crosswalk(crosswalk) if crosswalk else None,
        files=(*files.values(), *([crosswalk] if crosswalk else ())),
    )


def with_read_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a Typer command the options in place of its parameter `options`, in which they arrive.

    A parameter of the command's own keeps its name, as `load` keeps `--context` for the store's contexts.
    """
    own = dict(inspect.signature(command, eval_str=True).parameters)
    del own["options"]
    shared = inspect.signature(_read_options, eval_str=True).parameters
    added = {name: parameter for name, parameter in shared.items() if name not in own}

    @wraps(command)
    def run(**arguments: Any) -> None:
        options = _read_options(**{name: arguments.pop(name) for name in added})
        command(**arguments, options=options)

    run.__signature__ = inspect.Signature([*own.values(), *added.values()])  # type: ignore[attr-defined]
    run.__annotations__ = {name: parameter.annotation for name, parameter in (own | added).items()}
    return run


def _json(location: str) -> Any:
    from vocab.rdf.json_input import parse_json

    return parse_json(decode_source(open_source(location), []), location, DEFAULT_LIMITS)
