import random

import pytest

from tests.helpers.contexts import ok, word


def pdf(text):
    stream = f"BT /F1 12 Tf 20 100 Td ({text}) Tj ET"
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 300 200] /Contents 4 0 R "
        "/Resources << /Font << /F1 << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> >> >>",
        f"<< /Length {len(stream)} >>\nstream\n{stream}\nendstream",
    ]
    body, table = "%PDF-1.4\n", "xref\n0 5\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    return f"{body}{table}trailer\n<< /Size 5 /Root 1 0 R >>\nstartxref\n{len(body)}\n%%EOF".encode()


def test_a_file_of_several_chunks_comes_back_whole_or_in_part(server, context):
    entry, data = context.add(), random.Random(1).randbytes(2_500_000)
    assert server.admin.put(entry.resource, iter([data[:999], data[999:]])).status_code == 201
    assert server.admin.get(entry.resource).content == data
    for asked, part in {"1048000-2100000": data[1048000:2100001], "-10": data[-10:], "9-": data[9:]}.items():
        answer = server.admin.get(entry.resource, headers={"Range": f"bytes={asked}"})
        assert (answer.status_code, answer.content == part) == (206, True)
    assert server.admin.get(entry.resource, headers={"Range": "bytes=2500000-"}).status_code == 416
    assert server.admin.put(entry.resource, iter([data, data])).status_code == 413
    assert server.admin.get(entry.resource).content == data
    ok(server.admin.delete(entry.resource))
    assert server.admin.get(entry.resource).status_code == 404


def test_a_form_upload_keeps_its_name_out_of_harms_way(server, context):
    entry = context.add()
    ok(server.admin.post(entry.resource, files={"file": ("résumé; 1.txt", b"hello", "text/plain")}))
    answer = server.admin.get(entry.resource + "?download")
    assert answer.content == b"hello"
    assert answer.headers["Content-Disposition"] == "attachment; filename*=UTF-8''r%C3%A9sum%C3%A9%3B%201.txt"


def test_a_private_files_name_type_and_size_are_private(server, context):
    entry = context.add()
    ok(server.admin.post(entry.resource, files={"file": ("layoffs.txt", b"hello", "text/plain")}))
    assert entry.resource not in entry.whole(server.guest)["info"]
    entry.share(mread="_guest")
    shown = entry.whole(server.guest)["info"][entry.resource]
    assert {value["value"] for [value] in shown.values()} == {"layoffs.txt", "text/plain", "5"}


@pytest.mark.parametrize(
    "media_type", ["text/html", "image/svg+xml", "application/xml", "text/plain;a=b,text/html"]
)
def test_an_uploaded_page_never_runs_as_our_origin(server, public, media_type):
    entry = public.add()
    ok(server.admin.put(entry.resource, b"<script>alert(1)</script>", headers={"Content-Type": media_type}))
    headers = server.guest.get(entry.resource).headers
    assert headers["Content-Disposition"] == "attachment"
    assert headers["Content-Security-Policy"] == "sandbox; default-src 'none'"
    assert headers["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize(
    ("media_type", "make"),
    [
        ("text/plain", lambda text: f"Crème {text}".encode("utf-16")),
        (
            "text/html",
            lambda text: f"<p>A</p><p><b>{text[:3]}</b>{text[3:]}</p><script>hidden</script>".encode(),
        ),
        ("application/pdf", pdf),
    ],
)
def test_a_files_text_is_found_only_by_those_who_may_read_the_file(server, context, media_type, make):
    entry, needle = context.add(), word()
    entry.share(mread="_guest")
    ok(server.admin.put(entry.resource, make(needle), headers={"Content-Type": media_type}))
    assert (context.found(needle), context.found("hidden")) == ([entry.id], [])
    assert (context.found(needle, server.guest), context.found(f"NOT({needle})", server.guest)) == (
        [],
        [entry.id],
    )
    ok(server.admin.put(entry.resource, b"%PDF-damaged", headers={"Content-Type": media_type}))
    assert context.found(needle) == []


def test_the_words_of_one_query_may_be_partly_in_the_file(server, context):
    entry = context.add('dcterms:title "Tide tables"')
    entry.share(mread="_guest")
    ok(server.admin.put(entry.resource, b"ebb", headers={"Content-Type": "text/plain"}))
    queries = ("tide AND ebb", "title:tide AND ebb", "flood AND ebb", "title:ebb AND ebb")
    assert [context.found(query) for query in queries] == [[entry.id], [entry.id], [], []]
    assert context.found("tide AND ebb", server.guest) == []
