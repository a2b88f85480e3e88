import csv
import io

import lxml.html

from tests.helpers.profiles import EX, LANGUAGES, PERSON, profile, turtle, usage
from vocab.files import Source
from vocab.model import Obligation, Text
from vocab.rdf.namespaces import DCTERMS, SH
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import Literal
from vocab.reports import write_report
from vocab.validation.validator import Validator

DOCUMENT = profile(
    usage("title", element=DCTERMS.title),
    usage("language", schemes=(LANGUAGES,)),
    usage("author", value_shapes=(PERSON,)),
    usage("name", PERSON, label=Text.of("Family name"), obligation=Obligation.RECOMMENDED),
)
MOBY = '<https://example.org/book/7> dcterms:title "Moby Dick" ; :language "engl" ; :author [ :age 3 ] .'
MANY = "".join(
    f':b{n} dcterms:title "B{n}" ; :language "{"engl" if n % 4 else "svenska"}" .' for n in range(400)
)


def written(records, format, **options):
    report = Validator(DOCUMENT).validate(turtle(records), "books.ttl")
    return write_report(report, format, DOCUMENT, **options).decode("utf-8-sig")


def test_text_reads_record_by_record():
    assert written(MOBY, "text").splitlines() == [
        'books.ttl: "Moby Dick" (https://example.org/book/7)',
        '  error    Language: "engl" is not in ISO 639-1. Did you mean "en"?',
        "  warning  Author > Family name is recommended, and missing.",
        "",
        "Not valid: 1 error and 1 warning in 1 record; 1 record checked.",
    ]


def test_a_systematic_mistake_is_told_once_with_counts_and_examples():
    text = written(MANY, "text")
    assert len(text.splitlines()) < 12
    assert "Language: a value outside the encoding scheme, in 400 records." in text
    assert 'Did you mean "en"? (300 times)' in text
    assert f'e.g. books.ttl: "B1" ({EX}b1)' in text
    assert written(MANY, "text", in_full=True).count("is not in ISO 639-1") == 400


def test_users_text_stays_text():
    records = r':b dcterms:title "<script>x</script>\u001B[2J" ; :language "=1+1" .'
    assert "\x1b" not in written(records, "text")
    assert not lxml.html.fromstring(written(records, "html")).findall(".//script")
    [row] = csv.DictReader(io.StringIO(written(records, "csv")))
    assert (row["value"], row["rule"], row["record"]) == ("'=1+1", "scheme", EX + "b")


def test_html_charts_completeness_by_field():
    page = lxml.html.fromstring(written(MANY + MOBY, "html"))
    rows = {row[0].text: row[-1].text for row in page.findall('.//table[@class="chart"]/tbody/tr')}
    assert rows == {
        "Author": "1 (1%)",
        "Language": "401 (100%)",
        "Title": "401 (100%)",
        "Family name": "0 (0%)",
    }


def test_the_w3c_report_holds_each_finding():
    graph = read_rdf(Source("report.ttl", written(MOBY, "shacl").encode())).graph
    [report] = graph.subjects(SH.conforms)
    assert graph.value(report, SH.conforms).text == "false"
    assert {
        tuple(graph.value(result, term) for term in (SH.resultPath, SH.value, SH.resultSeverity))
        for result in graph.objects(report, SH.result)
    } == {(EX + "language", Literal("engl"), SH.Violation), (EX + "name", None, SH.Warning)}
