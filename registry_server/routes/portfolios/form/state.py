"""What a form carries from one request to the next, in a hidden field."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from registry_server.errors import BadRequestError
from vocab.forms.draft import RecordDraft
from vocab.rdf.graph import Graph
from vocab.rdf.terms import Literal, Term, is_valid_iri

EVERY_FIELD = "all"
DAMAGED = "The form came back damaged. Go back, reload it and try again."
_LISTS = ("profiles", "languages", "opened", "unfolded")


@dataclass(slots=True)
class ViewState:
    """How the form stands, apart from the record."""

    #: The profile version that the record follows, then those that it is combined with.
    profiles: list[str] = field(default_factory=list)
    #: Those that the labels were shown in, so that a label that comes back is known to be untouched.
    languages: list[str] = field(default_factory=list)
    #: The nested descriptions that are open.
    opened: list[str] = field(default_factory=list)
    #: The keys of a long form's optional fields that were asked for, or `EVERY_FIELD`.
    unfolded: list[str] = field(default_factory=list)
    #: For a field's key, how many empty controls it shows.
    spare: dict[str, int] = field(default_factory=dict)
    #: The revision of the metadata that the edit began from.
    revision: int = 0
    #: Whether the user has asked to check or save, after which an empty field shows its findings too.
    insisted: bool = False


@dataclass(slots=True)
class FormState:
    draft: RecordDraft
    view: ViewState

    def packed(self) -> str:
        """ASCII on one line, which a browser sends back as it is."""
        draft = self.draft
        record = {"triples": list(draft.graph), "resource": draft.resource, "shape": draft.shape}
        return json.dumps(record | {"begun": draft.begun, "view": asdict(self.view)}, separators=(",", ":"))

    @classmethod
    def unpack(cls, packed: str) -> FormState:
        try:
            data = json.loads(packed)
            graph = Graph((_text(s), _text(p), _term(o)) for s, p, o in data["triples"])
            draft = RecordDraft(graph, _text(data["resource"]), _text(data["shape"]))
            draft.begun = {_text(node): _text(shape) for node, shape in data["begun"].items()}
            view = data["view"]
            lists = {name: [_text(each) for each in view[name]] for name in _LISTS}
            spare = {_text(key): min(int(number), 100) for key, number in view["spare"].items()}
            revision, insisted = int(view["revision"]), bool(view["insisted"])
            return cls(draft, ViewState(**lists, spare=spare, revision=revision, insisted=insisted))
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            raise BadRequestError(DAMAGED) from None


def pack_term(term: Term) -> str:
    return json.dumps(term, separators=(",", ":"))


def unpack_term(packed: str) -> Term | None:
    """A value that was picked from a list. None for no choice."""
    try:
        return _term(json.loads(packed))
    except (ValueError, TypeError, RecursionError):
        return None


def is_storable(term: Term) -> bool:
    """Whether a node, or a literal's datatype, could be written in every syntax and read again."""
    if isinstance(term, Literal):
        return not term.datatype or (not term.language and is_valid_iri(term.datatype))
    return (term.startswith("_:") and term.isascii() and term[2:].isalnum()) or is_valid_iri(term)


def _term(value: Any) -> Term:
    return Literal(*map(_text, value)) if isinstance(value, list) else _text(value)


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(value)
    # Half a surrogate pair fails here, rather than when the page is sent.
    value.encode()
    return value
