"""How time and memory grow with the records in one file: python -m tests.benchmarks.crosswalks"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.helpers.source_records import marc_record, marcxml, mods, profile_of
from vocab.records.inputs import RecordReader
from vocab.validation.batch import validate_files

MARK = "00000000"
MARC = marc_record(
    f"001 {MARK}",
    "005 20240102030405.0",
    "008 990802s1851    mau           000 0 eng  ",
    "020   $a9780000000002",
    "040   $aDLC$cDLC",
    "100 1 $aMelville, Herman,$d1819-1891.",
    f"245 10$aMoby Dick {MARK} :$bor, The whale /$cHerman Melville.",
    "264  1$aNew York :$bHarper,$c1851.",
    "300   $axxiv, 635 pages ;$c20 cm",
    "500   $aFirst American edition.",
    "650  0$aWhaling$vFiction.",
    "700 1 $aKent, Rockwell,$eillustrator.",
)
MODS = mods(
    f"Moby Dick {MARK}",
    "<name><namePart>Melville, Herman</namePart><role><roleTerm>author</roleTerm></role></name>"
    "<originInfo><place><placeTerm>New York</placeTerm></place><publisher>Harper</publisher>"
    "<dateIssued>1851</dateIssued></originInfo><language><languageTerm>eng</languageTerm></language>"
    "<subject><topic>Whaling</topic><genre>Fiction</genre></subject><note>First American edition.</note>"
    f'<identifier type="uri">https://example.org/{MARK}</identifier>',
)
#: The start of a file, one record, and its end.
FORMATS = {
    "MARC": (b"", MARC.as_marc(), b""),
    "MARCXML": (b"<collection>", marcxml(MARC).encode() + b"\n", b"</collection>"),
    "MODS": (b"<modsCollection>", MODS.encode() + b"\n", b"</modsCollection>"),
}


def write(path, number):
    start, record, end = FORMATS[path.name]
    with path.open("wb") as file:
        file.write(start)
        file.writelines(record.replace(MARK.encode(), b"%08d" % each) for each in range(number))
        file.write(end)


def measure(path, validates):
    document, started = profile_of(), time.process_time()
    if validates:
        report = validate_files(document, [path])
        assert not report.findings
        number = report.checked
    else:
        number = sum(bool(each.resource) for each in RecordReader(document).open(str(path)))
    seconds = time.process_time() - started
    # `getrusage` would count the memory of the process that started this one.
    peak = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
    size = path.stat().st_size / (1 << 20)
    print(f"| {path.name} | {number:,} | {size:.0f} MiB | {seconds:.1f} | {peak:.0f} MiB |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--formats", nargs="+", choices=FORMATS, default=FORMATS)
    parser.add_argument("--validate", action="store_true", help="Check the records as well as read them.")
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        measure(options.measure, options.validate)
        return
    print("| Format | Records | File | CPU seconds | Peak memory |\n|---|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for name in options.formats:
            for number in options.records:
                write(path := Path(folder, name), number)
                command = [sys.executable, "-m", __spec__.name, "--measure", path]
                subprocess.run(command + ["--validate"] * options.validate, check=True)


if __name__ == "__main__":
    main()
