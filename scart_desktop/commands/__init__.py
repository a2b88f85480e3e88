"""The `scart` command. Each module imports what it needs only when it runs, so that all start quickly."""

from __future__ import annotations

import os
import sys

from vocab.errors import ScartError, explaining_exhaustion


def main() -> None:
    try:
        if sys.argv[1:]:
            from scart_desktop.commands.application import app

            if "." in (first := sys.argv[1]) and not first.startswith("-"):
                raise ScartError(f'"{first}" is not a command. To open it, write: scart edit {first}')
            with explaining_exhaustion():
                app(prog_name="scart")
        else:
            # With nothing to parse, the editor need not wait for the parser to load.
            from scart_desktop.editor.launch import run

            sys.exit(run([]))
    except ScartError as error:
        from scart_desktop.commands.console import Status, complain

        complain(str(error))
        sys.exit(Status.UNREADABLE)
    except BrokenPipeError:
        # The reader has all it wants, as with `| head`. Python would complain again on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
