"""The command that prints a shipped crosswalk."""

from __future__ import annotations

from typing import Annotated

import typer

from scart_desktop.commands.console import emit, say
from scart_desktop.commands.options import Output
from vocab.records.crosswalks.shipped import SHIPPED, shipped


def crosswalk(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Without one, they are listed.")
    ] = None,
    output: Output = None,
) -> None:
    """Print a crosswalk that comes with SCART, to copy and change."""
    if name is None:
        say(*(f"{each:<15}{title}" for each, title in SHIPPED.items()))
    else:
        emit(shipped(name).data, output)
