from collections import Counter
from urllib.parse import parse_qs, urlsplit

import pytest

from registry_server.catalogue.demo import LEARNING_RESOURCES, MUSEUM_OBJECTS, SCHOOLS
from tests.helpers.reading import Reader, parse, term, texts
from tests.helpers.schemas import element_set, main_iri, new_agency, profile, scheme, text
from tests.helpers.servers import ADMIN_PASSWORD, PASSWORD, Server
from vocab.files import Source
from vocab.formats.exports import EXPORTS
from vocab.formats.schemas import read_schema, write_schema
from vocab.model import Element, Usage
from vocab.rdf.namespaces import DCTERMS, OWL, RDFS


def publish(client, document):
    answer = client.post("api/schemas", data=write_schema(document))
    assert answer.ok, answer.text
    return answer.json()


def test_the_demos_pages_link_both_ways_and_no_link_is_dead(server):
    def is_of_demo(link):
        query = parse_qs(urlsplit(link).query)
        return link.startswith("/schemas/learn") or query.get("iri", [""])[0].startswith(SCHOOLS)

    reader, waiting, kinds = Reader(server), ["/" + term(SCHOOLS)], Counter()
    seen, leads_to = set(waiting), {}
    for link in waiting:
        page = reader.page(link)
        links = [each.partition("#")[0] for each in page.xpath("//main//a/@href") if each.startswith("/")]
        kinds.update(texts(page, "//header[@class='page-head']/p/span[1]"))
        leads_to[link] = set(links)
        # Each usage once is enough, and downloads have a test of their own.
        fresh = [each for each in dict.fromkeys(links) if "format=" not in each and "version=" not in each]
        waiting += [each for each in fresh if each not in seen and is_of_demo(link)]
        seen.update(fresh if is_of_demo(link) else ())

    assert kinds.keys() >= {
        *("Agency", "Element set", "Element", "Encoding scheme", "Value", "Profile", "Element usage"),
        *("Version 1", "Version 2"),
    }
    for one, other in [
        (term(LEARNING_RESOURCES), term(SCHOOLS + "terms/lessonLength")),
        (term(LEARNING_RESOURCES), term(SCHOOLS + "learners/", kind="scheme")),
        (term(LEARNING_RESOURCES), term(SCHOOLS, kind="agency")),
        (term(LEARNING_RESOURCES), term(SCHOOLS + "learning-resources/resource/audience")),
        (term(SCHOOLS + "terms/"), term(SCHOOLS + "terms/lessonLength")),
        (term(DCTERMS.extent), term(SCHOOLS + "terms/lessonLength")),
        (term(SCHOOLS + "learners/", kind="scheme"), term(SCHOOLS + "learners/adults", kind="value")),
    ]:
        assert "/" + other in leads_to["/" + one]
        assert "/" + one in leads_to["/" + other]


def test_an_elements_page_sets_its_uses_side_by_side(server):
    page = Reader(server).page(term(DCTERMS.audience))

    assert [
        texts(row, "*/a | td/span[contains(@class, 'badge')]") for row in page.xpath("(//table)[1]/tbody/tr")
    ] == [
        ["Learning resource", "Meant for", "Optional"],
        ["Learning resources", "Made for", "Mandatory", "Learner groups"],
        ["Museum objects", "Suits visitors", "Optional"],
        ["Reading lists", "Readership", "Recommended", "Learner groups"],
    ]
    assert texts(page, "//section[h2='Refinements']//th/a") == ["Education level", "Mediator"]


def test_an_elements_page_gives_its_range_and_its_counterparts_from_either_side(server):
    def facts(iri, heading):
        return texts(Reader(server).page(term(iri)), f"//dt[.='{heading}']/following-sibling::dd[1]//a")

    assert facts(DCTERMS.creator, "Its values are") == ["Agent"]
    assert facts(DCTERMS.creator, "Same as") == ["Maker", "Creator"]
    assert "Creator" in facts("https://schema.org/author", "Related to")


def test_search_narrows_by_kind_agency_and_scheme_and_turns_pages(server):
    reader = Reader(server)

    def names(query):
        return texts(reader.page("search?" + query), "//a[@class='name']")

    assert names(f"q=learn&agency={SCHOOLS}&kind=scheme") == ["Learner groups"]
    assert names(f"q=pupils&within={SCHOOLS}learners/") == ["Pupils", "Primary pupils", "Secondary pupils"]
    assert len({*names("kind=value&q=s"), *names("kind=value&q=s&page=2")}) > 20
    assert names("q=%22%00(&page=x&kind=odd") == []


def test_search_says_why_tells_of_a_correction_and_suggests_queries(server):
    reader = Reader(server)
    corrected, empty = reader.page("search?q=auhtor"), reader.page("search?q=xqzzy&kind=element")

    assert texts(corrected, "//p/strong/bdi") == ["author"]
    assert 'It is a usual choice for "author".' in texts(corrected, "//ol[@class='hits']//em")
    assert texts(empty, "//p[@class='empty']/a") == ["title", "language", "date", "search without filters"]


def test_labels_follow_the_address_then_the_choice_then_the_browser_then_english(server):
    reader = Reader(server)

    def heading(accepted, **query):
        page = reader.page(term(LEARNING_RESOURCES, **query), headers={"Accept-Language": accepted})
        return texts(page, "//h1")[0]

    assert [heading("fr, de-AT;q=0.8, en;q=0.5"), heading("ja")] == ["Lernmaterialien", "Learning resources"]
    reader.submit("language", language="de")
    assert [heading("en"), heading("de", lang="en")] == ["Lernmaterialien", "Learning resources"]


@pytest.mark.parametrize("media_type", ["text/turtle", "application/rdf+xml", "application/ld+json"])
@pytest.mark.parametrize("address", [term(SCHOOLS + "terms/lessonLength"), "schemas/learning-resources"])
def test_the_same_address_gives_rdf_to_programs(server, address, media_type):
    answer = server.guest.get(address, headers={"Accept": f"text/html;q=0.5, {media_type}"})

    assert answer.headers["Content-Type"].startswith(media_type)
    assert "Accept" in answer.headers["Vary"]
    assert SCHOOLS + "terms/lessonLength" in read_schema(Source("answer", answer.content)).document


def test_a_profile_downloads_in_every_format(server):
    reader = Reader(server)
    links = reader.page(term(MUSEUM_OBJECTS)).xpath("//div[h2='Download']//a")

    files = {link.text: reader.get(link.get("href")) for link in links}

    assert {title: each.headers["Content-Type"].partition(";")[0] for title, each in files.items()} == {
        each.title: each.media_type.partition(";")[0] for each in EXPORTS.values()
    }
    for key in ("turtle", "shacl", "dctap", "xlsx"):
        source = Source("profile" + EXPORTS[key].suffix, files[EXPORTS[key].title].content)
        assert "Accession number" in [each.label.best() for each in read_schema(source).document.own(Usage)]


def test_an_older_version_shows_what_it_had_and_leads_to_the_latest(server):
    reader = Reader(server)
    old, new = (reader.page(term(LEARNING_RESOURCES, version=number)) for number in (1, 2))

    assert set(texts(new, "//th/a")) - set(texts(old, "//th/a")) == {"Minutes needed"}
    assert old.xpath("//p[@class='notice warning']/a/@href") == ["/" + term(LEARNING_RESOURCES)]


def test_a_withdrawn_term_says_so_to_people_and_programs(server, ann):
    agency = new_agency()
    publish(ann, element_set(agency, "Shelf", "Desk"))
    publish(ann, element_set(agency, "Shelf"))
    desk = agency.iri + "terms/desk"

    page, rdf = Reader(server).page(term(desk)), server.guest.get(term(desk, format="turtle"))

    assert "Withdrawn" in texts(page, "//header//span")
    assert page.xpath("//a[@draggable]") == []
    assert (
        read_schema(Source("desk.ttl", rdf.content)).document.extra.value(desk, OWL.deprecated).text == "true"
    )


def test_what_a_vocabulary_says_reads_as_prose_and_lends_itself_to_bare_profiles(server, ann):
    agency, reader = new_agency(), Reader(server)
    iri, said = agency.iri + "terms/keeper", r"A [[Person]], see [the list](/l).\n\nOr a team."
    terms, books = (
        element_set(agency, Element(iri=iri, label=text("Keeper"), definition=text(said))),
        profile(agency, iri),
    )
    terms.extra.add(iri, RDFS.range, DCTERMS.Agent)
    publish(ann, terms), publish(ann, books)

    page = reader.page(term(iri))

    assert texts(page, "//header/p[@class='lead prose']") == ["A Person, see the list. Or a team."]
    assert texts(page, "//dt[.='Its values are']/following-sibling::dd[1]") == ["Agent"]
    assert texts(reader.page(term(main_iri(books))), "//th/p") == ["A Person, see the list. Or a team."]


def test_a_long_scheme_is_paged(server, ann):
    codes = scheme(new_agency(), *(f"c{number:03}" for number in range(301)))
    publish(ann, codes)

    assert texts(Reader(server).page(term(main_iri(codes), page=2)), "//tbody/tr/th") == ["C300"]


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("nowhere", 404),
        ("term", 400),
        (term("urn:none\0"), 404),
        (term(MUSEUM_OBJECTS, version=10**30), 404),
        (term(DCTERMS.title, version=1), 404),
        (term(DCTERMS.title, format="shacl"), 400),
        ("schemas/museum-objects/0", 404),
        ("schemas/museum-objects?format=pdf", 400),
        ("schemas/museum-objects?format=shacl&profile=urn:none", 404),
        ("check?profile=" + SCHOOLS + "terms/", 404),
    ],
)
def test_a_wrong_address_gets_a_page_that_explains(server, address, status):
    answer = Reader(server).get(address)

    assert answer.status_code == status
    assert texts(parse(answer), "//p[@role='alert']") != [""]


def test_the_encoding_and_separator_of_a_table_can_be_chosen(server):
    files = {"files": ("a.csv", "dct:title,dct:identifier\nJug,Peć;7\n".encode("cp1250"))}
    answer = Reader(server).submit(
        "check?profile=" + MUSEUM_OBJECTS, files, encoding="windows-1250", separator=";"
    )
    page = parse(answer)

    assert any('"Peć" and "7"' in each for each in texts(page, "//ul[@class='plain findings']/li"))
    assert page.xpath("//details[@open]//option[@selected]/@value") == ["windows-1250", ";"]


def test_unreadable_records_keep_what_was_pasted_and_findings_download(server):
    reader, address = Reader(server), "check?profile=" + MUSEUM_OBJECTS
    broken = f"<urn:x:1> <{DCTERMS.title}> 'Jug' ;\n<{DCTERMS.identifier}> ."

    page = parse(reader.submit(address, pasted=broken))
    table = reader.submit(address, pasted=broken[:-1] + "'7' .", format="csv")

    assert texts(page, "//h2[@id='verdict'] | //h3") == ["Nothing could be read", "Pasted text"]
    assert "line 2" in texts(page, "//ul[@class='plain findings']/li")[0].lower()
    assert page.xpath("string(//textarea)").strip() == broken
    assert "Accession number" in table.text
    assert "attachment" in table.headers["Content-Disposition"]


def test_the_next_version_of_a_table_keeps_its_address_agency_and_title(server, ann):
    reader, agency, table = Reader(server, ann.name), new_agency(), "propertyID\ndct:title\n"
    named = {"title": "Sea charts", "agency_name": "Port", "homepage": agency.iri}
    reader.submit("publish", {"file": ("charts.csv", table)}, **named)
    link = "//a[.='Publish a new version']/@href"
    [form] = reader.page("schemas/sea-charts").xpath(link)

    answers = [
        reader.submit("publish", {"file": ("charts.csv", table + "dct:date\n")}),
        reader.submit(form, {"file": ("charts (final).csv", table + "dct:type\n")}),
        reader.submit(form, {"file": ("other.csv", table + "dct:type\n")}),
    ]
    another = reader.submit(form, {"file": ("terms.ttl", write_schema(element_set(agency, "Shelf")))})

    assert [texts(parse(each), "//*[@role='status']/p") for each in answers] == [
        [f"Sea charts is {state}."]
        for state in ("now at version 2", "now at version 3", "still at version 3")
    ]
    assert (another.status_code, "is not a version of" in another.text) == (400, True)
    assert reader.page("schemas/museum-objects").xpath(link) == []


def test_a_refused_upload_keeps_what_was_typed(server, ann):
    files = {"file": ("profile.csv", "propertyID\ndct:title\n")}

    answer = Reader(server, ann.name).submit(
        "publish", files, title="Maps", agency_name="Us", homepage=SCHOOLS
    )

    assert answer.status_code == 403
    assert "Northshire Schools Network" in texts(parse(answer), "//p[@role='alert']")[0]
    assert parse(answer).xpath("//input[@name='title']/@value") == ["Maps"]


def test_an_administrator_manages_users_groups_and_members(server):
    admin, agency = Reader(server, "admin", ADMIN_PASSWORD), new_agency()
    publish(server.admin, element_set(agency, "Shelf"))
    members = "agency/members?iri=" + agency.iri

    admin.submit("admin/users", action="add", name="cleo", password=PASSWORD)
    admin.submit("admin/groups", action="create", group="cataloguers")
    admin.submit("admin/groups", action="add", group="cataloguers", name="cleo")
    admin.submit(members, action="hand-over", name="cataloguers")

    cleo = Reader(server, "cleo")
    assert texts(cleo.page(members), "//main//strong") == ["cataloguers"]
    assert admin.submit("admin/users", action="add", name="cleo", password=PASSWORD).status_code == 409
    admin.submit("admin/groups", action="remove", group="cataloguers", name="cleo")
    assert cleo.get(members).status_code == 403
    admin.submit("admin/users", action="disable", name="cleo")
    assert texts(cleo.page("account"), "//h1") == ["Sign in"]


def test_a_new_password_signs_its_owner_out_elsewhere(server):
    name = server.add_user().name
    here, elsewhere = Reader(server, name), Reader(server, name)

    assert here.submit("account/password", current="not this", new="Another-password-2").status_code == 400
    here.submit("account/password", current=PASSWORD, new="Another-password-2")

    assert [texts(each.page("account"), "//h1") for each in (here, elsewhere)] == [[name], ["Sign in"]]


def test_under_a_base_url_every_link_keeps_to_its_path(server, tmp_path):
    settings = server.settings | {"data": server.data, "base_url": "https://example.org/meta"}
    with Server(tmp_path, "--demo", **settings) as proxied:
        answer = Reader(proxied).get("meta/" + term(LEARNING_RESOURCES))

    links = parse(answer).xpath("//@href | //@src | //@action")
    assert [each for each in links if not each.startswith(("/meta/", "#"))] == []
    assert "https://example.org/meta/schemas/learning-resources" in texts(
        parse(answer), "//span[@class='iri']"
    )
    assert "Secure" in answer.headers["Set-Cookie"]
    assert len(texts(parse(answer), "//div[h2='Versions']//li")) == 2
