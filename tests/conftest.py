import importlib
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

NEEDS_QT = ("tests/scart_desktop/editor", "tests/test_story.py")

try:
    importlib.import_module("PySide6.QtWidgets")
    QT_LACKS = None
except ImportError as error:
    QT_LACKS = str(error)


@pytest.hookimpl(tryfirst=True)
def pytest_cmdline_main(config):
    """Without Qt's system libraries, pytest-qt would stop every test from running."""
    if QT_LACKS and config.pluginmanager.has_plugin("pytest-qt"):
        config.pluginmanager.unregister(name="pytest-qt")


def pytest_ignore_collect(collection_path, config):
    if QT_LACKS and any(collection_path.is_relative_to(config.rootpath / each) for each in NEEDS_QT):
        return True
    return None


def pytest_terminal_summary(terminalreporter):
    if QT_LACKS:
        terminalreporter.line(f"The editor was not tested: {QT_LACKS}. Run scart to see what to install.")


@pytest.fixture(autouse=True)
def scart_home(tmp_path_factory, monkeypatch):
    """No test reads or writes the real user's data or credentials."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("SCART_HOME", str(home))
    monkeypatch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.null.Keyring")
    # A test that forgets to say where the standards are must not fetch them from their publishers.
    monkeypatch.setenv("SCART_STANDARDS_FROM", str(home))
    for name in ("SCART_TOKEN", "SCART_USER", "SCART_PASSWORD", "SCART_REGISTRY"):
        monkeypatch.delenv(name, raising=False)
    return home


@pytest.fixture(scope="session")
def corpus():
    if not os.environ.get("SCART_CORPUS"):
        pytest.skip("SCART_CORPUS does not name a folder of public vocabularies, profiles and records")
    return Path(os.environ["SCART_CORPUS"]).resolve()
