"""The names of contexts, users, groups and files."""

from __future__ import annotations

import re
import unicodedata

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.errors import BadRequestError, ConflictError, ForbiddenError
from registry_server.store.access import ADMIN_ID, ADMINS_ID, GUEST_ID, USERS_ID, Right
from registry_server.store.editing import writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.transaction import Transaction
from vocab.wording import quoted

#: The routes beside contexts under /store/.
RESERVED = frozenset(
    {"auth", "echo", "events", "favicon.ico", "lookup", "management", "message", "provenance", "proxy"}
    | {"search", "sparql", "validator"}
)
_LONGEST = 200
_MEDIA_TYPE = re.compile(r"[\w!#$&^.+*-]+/[\w!#$&^.+*-]+(\s*;[ -~]*)?\Z", re.ASCII)


def is_builtin(entry: Entry) -> bool:
    return entry.graph_type is GraphType.SYSTEM_CONTEXT or (
        entry.context == PRINCIPALS and entry.id in (GUEST_ID, ADMIN_ID, USERS_ID, ADMINS_ID)
    )


def principal_name(typed: str) -> str:
    return unicodedata.normalize("NFKC", typed).strip().lower()


def rename(tx: Transaction, entry: Entry, name: str | None) -> Entry:
    before = writing.opened(
        tx, entry, Right.WRITE_RESOURCE if entry.holds(GraphType.USER) else Right.ADMINISTER
    )
    after = before.but(name=checked_name(tx, before, name))
    if after.name == before.name:
        return before
    if is_builtin(before):
        raise ForbiddenError("A built-in entry cannot be renamed.")
    if after.name is None and before.holds(GraphType.USER):
        raise BadRequestError("A user needs a name.")
    return writing.save_described(tx, before, after, ChangeKind.INFORMATION, tolerate=True)


def checked_name(tx: Transaction, entry: Entry, name: str | None) -> str | None:
    name = principal_name(name or "") if entry.context == PRINCIPALS else (name or "").strip()
    if not name:
        return None
    if entry.context not in (CONTEXTS, PRINCIPALS):
        raise BadRequestError("Only contexts, users and groups have names.")
    if len(name) > _LONGEST or not name.isprintable() or "/" in name or not name.strip("."):
        raise BadRequestError(f"A name is one line of at most {_LONGEST} characters, without a slash.")
    holder = reading.by_name(tx, entry.context, name)
    if entry.context == CONTEXTS:
        holder = holder or reading.find(tx, CONTEXTS, name)
    if (holder and holder.id != entry.id) or (entry.context == CONTEXTS and name in RESERVED):
        raise ConflictError(f"The name {quoted(name)} is taken.")
    return name


def checked_media_type(media_type: str | None) -> str | None:
    if media_type and not (
        _MEDIA_TYPE.match(media_type) and media_type.isprintable() and len(media_type) < 256
    ):
        raise BadRequestError(f"{quoted(media_type)} is not a media type, such as text/plain.")
    return media_type or None


def checked_filename(filename: str | None) -> str | None:
    return "".join(filter(str.isprintable, filename or "")).strip()[:255] or None
