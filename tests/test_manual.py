import doctest
import importlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("package", ["vocab", "registry_server", "scart_desktop"])
def test_the_examples_in_docstrings_run(package):
    if package == "scart_desktop":
        pytest.importorskip("PySide6.QtWidgets", exc_type=ImportError)
    sources = [path for path in sorted((ROOT / package).rglob("*.py")) if b">>> " in path.read_bytes()]
    names = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in sources]
    modules = [importlib.import_module(name.removesuffix(".__init__")) for name in names]
    outcomes = [doctest.testmod(module) for module in modules]
    assert sum(each.failed for each in outcomes) == 0
    assert sum(each.attempted for each in outcomes) > 0


def test_the_public_names_exist_and_their_example_runs(monkeypatch):
    page = ROOT / "docs" / "python.md"
    rows = re.findall(r"^\| `([\w.]+)` \| (.*) \|$", page.read_text(encoding="utf-8"), re.MULTILINE)
    assert rows
    for module, names in rows:
        assert set(re.findall(r"\w+", names)) <= set(dir(importlib.import_module(module)))
    monkeypatch.chdir(ROOT)
    assert doctest.testfile(str(page), module_relative=False).failed == 0


def test_each_link_leads_somewhere_and_the_readme_leads_to_each_page():
    def targets(page):
        links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
        return {(page.parent / link).resolve() for link in links}

    assert [(page.name, each.name) for page in PAGES for each in targets(page) if not each.exists()] == []
    assert set(PAGES[1:]) - targets(PAGES[0]) == set()
