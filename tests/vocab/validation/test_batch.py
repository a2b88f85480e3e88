import gzip
import io
import zipfile

import pytest

from tests.helpers.profiles import HEADER, profile, usage
from vocab.files import Source
from vocab.model import Obligation
from vocab.validation.batch import validate_files, validate_source
from vocab.validation.validator import Validator

DOCUMENT = profile(usage("title", obligation=Obligation.MANDATORY), usage("note"))
GOOD, BAD = (f'{HEADER} :b :{name} "x" .'.encode() for name in ("title", "note"))


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_a_folder_is_checked_whole_though_one_file_cannot_be_read(tmp_path):
    (tmp_path / "deeper").mkdir()
    files = {
        "a.ttl": GOOD,
        "broken.ttl": b"<urn:a> <urn:b>\n.",
        "deeper/misnamed.txt": BAD,
        "deeper/packed.ttl.gz": gzip.compress(BAD),
        "more.zip": zipped({"in/b.ttl": BAD, "__MACOSX/._b.ttl": b"\0", "cover.png": b"\x89PNG"}),
        "README.md": b"These are our records.",
        ".hidden.ttl": b"junk",
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    report = validate_files(DOCUMENT, [tmp_path])
    assert report.checked == 4
    assert [(each.file.removeprefix(f"{tmp_path}/"), each.rule) for each in report.findings] == [
        ("broken.ttl", "unreadable"),
        ("more.zip/in/b.ttl", "missing"),
        ("deeper/misnamed.txt", "missing"),
        ("deeper/packed.ttl.gz", "missing"),
    ]
    assert "line 2" in report.findings[0].message
    assert [note.rpartition("/")[2] for note in report.notes] == ["README.md.", "cover.png."]


def test_several_processes_give_the_report_that_one_gives(tmp_path):
    for number in range(2000):
        (tmp_path / f"{number}.ttl").write_bytes(BAD if number % 100 == 0 else GOOD)
    steps = []
    shared = validate_files(DOCUMENT, [tmp_path], cores=2, progress=lambda *step: steps.append(step))
    assert shared == validate_files(DOCUMENT, [tmp_path])
    assert (shared.checked, len(shared.findings), steps[-1]) == (2000, 20, (2000, 2000))


def test_cancelling_stops_after_the_file_in_hand(tmp_path):
    for number in range(5):
        (tmp_path / f"{number}.ttl").write_bytes(GOOD)
    assert validate_files(DOCUMENT, [tmp_path], cancelled=lambda: True).checked == 1


def test_files_in_which_nothing_was_checked_are_counted_not_listed(tmp_path):
    for number in range(30):
        (tmp_path / f"{number}.ttl").write_bytes(GOOD)
    notes = validate_files(profile(usage("title"), target_classes=("urn:x:Book",)), [tmp_path]).notes
    assert (len(notes), notes[-1]) == (6, "Nothing was checked in 25 more files.")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(GOOD)[:-9], "damaged or cut short"),
        (zipped({"a.ttl": GOOD})[:-30], "damaged or cut short"),
        (gzip.compress(b" " * 40_000_000), "300 times its size"),
        (zipped({"a.ttl": b" " * 40_000_000}), "300 times its size"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(GOOD)))), "packed in each other"),
    ],
    ids=["cut gzip", "cut zip", "gzip bomb", "zip bomb", "deep"],
)
def test_a_bad_archive_is_refused_with_its_cause(data, cause):
    [finding] = validate_source(Validator(DOCUMENT), Source("upload", data)).findings
    assert finding.rule == "unreadable"
    assert cause in finding.message
