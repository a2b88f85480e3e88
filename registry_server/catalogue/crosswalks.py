"""The crosswalks that a profile's agency publishes for it. They belong to all its versions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import PureWindowsPath
from urllib.parse import urlencode

from sqlalchemy import delete, insert, select

from registry_server.catalogue import agencies
from registry_server.catalogue.profiles import published
from registry_server.catalogue.service import Catalogue
from registry_server.database.tables.crosswalks import published as table
from registry_server.errors import BadRequestError, NotFoundError
from registry_server.store.access import Principal
from registry_server.store.transaction import as_iso
from vocab.files import Source
from vocab.records.crosswalks.shipped import shipped, shipped_name
from vocab.records.crosswalks.table import Crosswalk, read_crosswalk
from vocab.wording import quoted

_LONGEST_NAME, _MOST = 100, 50


@dataclass(frozen=True, slots=True)
class PublishedCrosswalk:
    name: str
    #: Gives the file, and so can follow `--crosswalk`.
    url: str
    published: str


class ProfileCrosswalks:
    """`reference` is any address of a published profile."""

    def __init__(self, catalogue: Catalogue, reference: str) -> None:
        self._catalogue, self._found = catalogue, published(catalogue, reference)
        self.profile = self._found.profiles[0].iri

    def all(self) -> list[PublishedCrosswalk]:
        query = select(table.c.name, table.c.published).filter_by(profile=self.profile).order_by(table.c.name)
        with self._catalogue.read() as tx:
            return [self._described(*row) for row in tx.connection.execute(query)]

    def file(self, name: str) -> Source:
        query = select(table.c.content).filter_by(profile=self.profile, name=name)
        with self._catalogue.read() as tx:
            content = tx.connection.scalar(query) if name.isprintable() else None
        if content is None:
            raise NotFoundError(f"No crosswalk is published for this profile as {quoted(name)}.")
        return Source(name, bytes(content))

    def named(self, name: str) -> Crosswalk:
        """One of the profile's, or else one that comes with SCART."""
        if shipped_name(name) and all(each.name != name for each in self.all()):
            return shipped(name)
        return read_crosswalk(self.file(name))

    def may_change(self, principal: Principal) -> bool:
        return self._catalogue.may_publish(self._found.version.agency, principal)

    def publish(self, source: Source, principal: Principal) -> PublishedCrosswalk:
        """Under the file's name, in place of any earlier one of that name."""
        from vocab.records.crosswalks.binding import Binder
        from vocab.records.tables.shapes import profile_shapes

        agency, name = self._found.version.agency, PureWindowsPath(source.name).name
        with self._catalogue.read(principal) as tx:
            agencies.require_member(tx, agency, "publish a crosswalk for this profile")
        if self._found.profiles[1:]:
            raise BadRequestError("This schema has several profiles. Name the one that the crosswalk is for.")
        if not name or len(name) > _LONGEST_NAME or not name.isprintable():
            raise BadRequestError(f"A crosswalk's name is plain text of at most {_LONGEST_NAME} characters.")
        if len({name, *(each.name for each in self.all())}) > _MOST:
            raise BadRequestError(f"A profile has at most {_MOST} crosswalks. Withdraw one first.")
        document, shapes = profile_shapes(self._catalogue.flattened(self._found.version), self.profile)
        if Binder(read_crosswalk(replace(source, name=name)), document, shapes).records().shape is None:
            raise BadRequestError(f"{name} fills none of the fields of this profile.")
        with self._catalogue.write(principal) as tx:
            tx.connection.execute(delete(table).filter_by(profile=self.profile, name=name))
            row = {"profile": self.profile, "name": name, "content": source.data, "published": tx.now}
            tx.connection.execute(insert(table).values(row))
            return self._described(name, tx.now)

    def withdraw(self, name: str, principal: Principal) -> None:
        self.file(name)
        with self._catalogue.write(principal) as tx:
            agencies.require_member(tx, self._found.version.agency, "withdraw a crosswalk of this profile")
            tx.connection.execute(delete(table).filter_by(profile=self.profile, name=name))

    def _described(self, name: str, moment: int) -> PublishedCrosswalk:
        url = self._catalogue.url(f"/crosswalk?{urlencode({'profile': self.profile, 'name': name})}")
        return PublishedCrosswalk(name, url, as_iso(moment))
