"""Keeps a file that was chosen in an entry form, as an entry of the same portfolio."""

from __future__ import annotations

from registry_server.errors import BadRequestError
from registry_server.routes.portfolios.overview import titled
from registry_server.routes.portfolios.portfolio import viewing
from registry_server.routes.web.page_request import PageRequest
from registry_server.store.conformance.rules import Criterion, EntryTraits, rules_of
from registry_server.store.editing import creating, files
from registry_server.store.transaction import Transaction
from vocab.forms.attachments import Attachment


def receive(request: PageRequest, context: str, folder: str) -> Attachment | None:
    """None unless a field's Upload button was pressed. Call it outside a transaction."""
    verb, _, key = request.field("action").partition(":")
    if verb != "upload":
        return None
    with viewing(request, context) as (tx, portfolio):
        portfolio.require_adding(tx, folder)
    file = next(iter(request.files(f"upload-{key}")), None)
    if file is None:
        raise BadRequestError("Choose the file to upload.")
    upload = files.receive(request.store, file.file, file.content_type, file.filename)
    name = upload.filename or "File"

    def work(tx: Transaction) -> Attachment:
        id = creating.next_id(tx, portfolio.id)
        resource = tx.addresses.of(portfolio.id, "resource", id)
        rule = rules_of(tx, portfolio.id).rule_for(
            EntryTraits(resource=resource, media_type=upload.media_type)
        )
        entry = creating.create(
            tx,
            portfolio.id,
            id=id,
            metadata=titled(resource, name),
            parent=portfolio.folder(tx, folder),
            media_type=upload.media_type,
            filename=upload.filename,
            # Under the general profile, its description is the distribution in the form.
            tolerate=rule is None or rule.aspect is Criterion.FALLBACK,
        )
        files.attach(tx, entry, upload)
        return Attachment(resource, name, upload.media_type, upload.size)

    return request.store.perform(request.principal, work)
