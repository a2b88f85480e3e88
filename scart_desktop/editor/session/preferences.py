"""What the editor remembers between runs. It holds no credentials."""

from __future__ import annotations

import json
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from vocab.home import data_folder

_MOST_RECENT = 10


class Preferences:
    def __init__(self) -> None:
        self._store = QSettings(str(data_folder() / "editor.ini"), QSettings.Format.IniFormat)

    def text(self, name: str, default: str = "") -> str:
        value = self._read(name)
        return value if isinstance(value, str) else default

    def texts(self, name: str) -> list[str]:
        value = self._read(name)
        return [each for each in value if isinstance(each, str)] if isinstance(value, list) else []

    def blob(self, name: str) -> QByteArray:
        return QByteArray.fromBase64(self.text(name).encode())

    def keep(self, name: str, value: str | list[str] | QByteArray) -> None:
        if isinstance(value, QByteArray):
            value = bytes(value.toBase64().data()).decode()
        # As JSON, because QSettings gives a list of one back as a string.
        self._store.setValue(name, json.dumps(value))
        self._store.sync()

    def recent_files(self) -> list[Path]:
        return [Path(each) for each in self.texts("recent")]

    def note_recent(self, path: Path) -> None:
        others = [each for each in self.texts("recent") if each != str(path)]
        self.keep("recent", [str(path), *others][:_MOST_RECENT])

    def folder(self) -> Path:
        """Where a file dialog starts."""
        return next((path.parent for path in self.recent_files()), Path.home())

    def _read(self, name: str) -> object:
        try:
            return json.loads(str(self._store.value(name, "null")))
        except ValueError:
            return None
