from registry_server.store.entries.model import Conformance
from tests.helpers.harvesting import PROFILE, command, harvest, held, new_context
from tests.helpers.oai_sources import page, repository
from tests.helpers.source_records import mods, oai_record

NAME = "<name><namePart>Blaeu</namePart></name>"


def test_mods_is_harvested_and_what_is_left_out_is_counted(server):
    context = new_context(server.store)
    with repository(
        {"": page(*(oai_record(n, mods(f"Map {n}", "<part>4</part>")) for n in (1, 2)))}
    ) as source:
        done = harvest(server.store, context, source.url, "mods")
    assert set(held(server.store, context)) == {"Map 1", "Map 2"}
    assert done.tally.notes[0].endswith("part (2).")


def test_a_harvest_keeps_to_its_crosswalk_and_fills_the_profiles_fields(server, tmp_path):
    context, rows = new_context(server.store), "titleInfo/title,dcterms:title\nname,dcterms:creator"
    (crosswalk := tmp_path / "mine.csv").write_text(f"source,propertyID\n{rows}")
    with repository({"": page(oai_record(1, mods("Map 1", NAME)))}) as source:
        options = ("--context", context, "--prefix", "mods", "--profile", PROFILE)
        assert command(server, "harvest", source.url, *options, "--crosswalk", crosswalk).returncode == 0
        source.pages[""] = page(oai_record(2, mods("Map 2", NAME)))
        harvest(server.store, context, source.url, "mods")
    assert [each.conformance for each in held(server.store, context).values()] == [Conformance.VALID] * 2
