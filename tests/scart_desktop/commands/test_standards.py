import json

from typer.testing import CliRunner

from scart_desktop.commands.application import app
from tests.helpers.standards import pinned_to_stand_ins, serving, write_mirror


def scart(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done


def test_files_are_copied_and_a_standard_is_added_from_the_copies(tmp_path):
    with pinned_to_stand_ins():
        with serving(write_mirror(tmp_path / "mirror")) as url:
            scart("standards", "copy", "eu-themes", "--from", url, "--to", tmp_path / "stick")
        done = scart("standards", "add", "eu-themes", "--from", tmp_path / "stick")
        assert done.stdout == "http://127.0.0.1:8000/schemas/eu-data-themes  EU data themes\n"
        assert "[2/2] Publishing EU data themes" in done.stderr
        assert "was added already" in scart("standards", "add", "eu-themes").stderr
        assert "EU data themes  (added)" in scart("standards").stdout
        listed = json.loads(scart("standards", "--json").stdout)
    assert [each["name"] for each in listed if each["added"]] == ["eu-themes"]
    assert "Transport  (value in EU data themes" in scart("search", "transport", "--kind", "value").stdout
