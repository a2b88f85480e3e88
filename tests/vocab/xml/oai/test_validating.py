import json
import subprocess
import sys

from tests.helpers.oai_sources import deleted, page, record, repository


def test_the_command_checks_an_address_and_files_of_each_format_together(tmp_path, corpus):
    profile = tmp_path / "profile.csv"
    profile.write_text("propertyID,propertyLabel,mandatory\ndc:creator,Creator,true\n")
    names = ("oai/eur2003/00004.xml", "lom/ims-complete.xml", "ese/esbirky-04.xml")
    files = [str(corpus / "records" / name) for name in names]
    pages = {
        "": page(record(1, fields="<dc:creator>Ann</dc:creator>"), deleted(2), token="b"),
        "b": [(503, {"Retry-After": "0"}, b""), page(record(3))],
    }
    with repository(pages) as source:
        line = ["validate", "--profile", profile, "--format", "json", source.url, *files]
        done = subprocess.run(
            [sys.executable, "-m", "scart_desktop", *line], capture_output=True, check=False
        )
    report = json.loads(done.stdout)
    at_fault = [each["record"] for each in report["findings"] if each["file"] == source.url]
    assert at_fault == ["https://maps.example/sheet/3"]
    assert {each["rule"] for each in report["findings"]} == {"missing"}
    assert (done.returncode, report["checked"]) == (1, 2 + 1 + 1 + 8)
