"""Where SCART keeps a user's own data."""

from __future__ import annotations

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """`SCART_HOME`, or else the platform's usual place. It may not exist yet."""
    chosen = os.environ.get("SCART_HOME")
    return Path(chosen).expanduser() if chosen else platformdirs.user_data_path("scart", appauthor=False)
