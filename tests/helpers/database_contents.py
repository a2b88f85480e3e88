"""What a registry holds and answers, in forms that can be compared."""

from sqlalchemy import select, text

from registry_server.database.fulltext import TEXT_INDEXES
from registry_server.database.tables import metadata
from tests.helpers.contexts import ok


def rows_of(store, *names):
    """By table; of all of them if none is named. The two databases spell a full-text row differently."""
    found = {}
    with store.read() as tx:
        for name in names or (*metadata.tables, *TEXT_INDEXES):
            if name in TEXT_INDEXES:
                query = text(f"SELECT rowid{', tokens' if names else ''} FROM {name}")
            else:
                query = select(metadata.tables[name])
            found[name] = sorted(map(tuple, tx.connection.execute(query)), key=repr)
    return found


def hits(client, query):
    """The ids of all the entries that the store's search finds."""
    found = []
    while True:
        asked = {"query": query, "limit": 100, "offset": len(found), "sort": "created asc"}
        page = ok(client.get("store/search", params=asked)).json()
        found += [hit["entryId"] for hit in page["resource"]["children"]]
        if len(found) >= page["results"]:
            return sorted(found)


def solutions(client, query):
    answer = client.post(
        "store/sparql", {"query": query}, headers={"Accept": "application/sparql-results+json"}
    )
    results = ok(answer).json()
    names = results["head"]["vars"]
    return sorted(tuple(row[name]["value"] for name in names) for row in results["results"]["bindings"])
