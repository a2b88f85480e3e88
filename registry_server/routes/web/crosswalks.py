"""A profile's crosswalks: downloading, publishing and withdrawing one, and choosing one for a check."""

from __future__ import annotations

import base64
import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from fastapi import APIRouter, Response

from registry_server.catalogue.crosswalks import ProfileCrosswalks
from registry_server.errors import BadRequestError
from registry_server.routes.web.downloads import as_file
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from vocab.errors import ScartError
from vocab.files import Source
from vocab.limits import MEBIBYTE
from vocab.records.crosswalks.table import Crosswalk, read_crosswalk

router = APIRouter()

#: The choice of the crosswalk that the page itself carries.
CARRIED = "/carried"
_MOST_CARRIED = 2 * MEBIBYTE


@router.get("/crosswalk")
def download(request: CurrentPage, profile: str, name: str) -> Response:
    return crosswalk_file(ProfileCrosswalks(request.catalogue, profile).file(name))


@router.post("/crosswalk")
def change(request: CurrentPage, profile: str) -> Response:
    request.require_sign_in()
    crosswalks = ProfileCrosswalks(request.catalogue, profile)
    page = request.term_url(crosswalks.profile)
    try:
        if name := request.field("withdraw"):
            crosswalks.withdraw(name, request.principal)
            return request.redirect(page, f"The crosswalk {name} is withdrawn.")
        if not (files := request.files("file")):
            raise BadRequestError("Choose the file of a crosswalk.")
        done = crosswalks.publish(Source(files[0].filename or "", files[0].file.read()), request.principal)
    except ScartError as error:
        return request.redirect(page, f"Nothing was changed: {error}", "error")
    return request.redirect(page, f"The crosswalk {done.name} is published.")


def crosswalk_file(source: Source) -> Response:
    is_text = not source.data.startswith(b"PK")
    name = re.sub(r"[^\w.-]+", "-", source.name, flags=re.ASCII)
    name += ".csv" if is_text and PurePosixPath(name).suffix not in (".csv", ".tsv") else ""
    return as_file(source.data, name, "text/csv" if is_text else "application/octet-stream")


def chosen_crosswalk(request: PageRequest, crosswalks: ProfileCrosswalks) -> Crosswalk | None:
    """What the check page's form names or sends, with the columns that it assigns."""
    from vocab.records.crosswalks.assignments import with_assignments

    name, chosen = request.field("crosswalk"), None
    if files := request.files("crosswalk_file"):
        chosen = read_crosswalk(Source(files[0].filename or "", files[0].file.read()))
    elif name == CARRIED:
        chosen = next(map(read_crosswalk, carried(request, "carried_crosswalk")), None)
    elif name:
        chosen = crosswalks.named(name)
    pairs = zip(request.form.getlist("column"), request.form.getlist("field"), strict=False)
    assignments = {str(column).replace("\r\n", "\n"): str(field) for column, field in pairs if field}
    return with_assignments(chosen, assignments) if assignments else chosen


def carry(sources: Sequence[Source]) -> list[str]:
    """Files as the values of a hidden field, since the server keeps nothing. None if they are too large."""
    if sum(len(each.data) for each in sources) > _MOST_CARRIED:
        return []
    return [f"{base64.b64encode(each.data).decode()} {each.name}" for each in sources]


def carried(request: PageRequest, field: str) -> list[Source]:
    parts = (str(each).partition(" ") for each in request.form.getlist(field))
    try:
        return [Source(name, base64.b64decode(data, validate=True)) for data, _, name in parts]
    except ValueError:
        raise BadRequestError("The files did not come back whole. Choose them again.") from None
