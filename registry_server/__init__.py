"""The ReM3 entry store, the schema registry on top of it, and their HTTP interfaces."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from registry_server.app.in_process import InProcessRegistry

__all__ = ["open_in_process"]


def open_in_process(folder: Path, name: str) -> InProcessRegistry:
    """Open or make the registry in `folder`, for one person. No web framework is loaded."""
    from registry_server.app.in_process import InProcessRegistry

    return InProcessRegistry(folder, name)
