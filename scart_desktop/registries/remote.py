"""A registry on a server, through its `/api/`."""

from __future__ import annotations

import platform
import re
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests

from vocab.errors import ScartError
from vocab.files import Source
from vocab.findings import Finding, Impact
from vocab.formats.schemas import read_schema, write_schema
from vocab.model import Document, Value
from vocab.rdf.syntaxes import Syntax
from vocab.registry import (
    Content,
    Hit,
    Page,
    Preview,
    Publication,
    Reference,
    RefusedError,
    RegistryError,
    SignInError,
    UploadMetadata,
    Use,
)
from vocab.schemes.lookup import MOST_NAMES, value_from_json

Answer = TypeVar("Answer")

_CONNECT_SECONDS = 10
_READ_SECONDS = 30
_PUBLISH_SECONDS = 600
_LARGE_SECONDS = 7200
_LONGEST_NAME = 2000
_REFUSALS = {403, 409, 413, 422}
_TOKEN = re.compile(r"[!-~]+")


class RemoteRegistry:
    """`url` is the registry's home page. The token is sent only with the calls that need it."""

    def __init__(self, url: str, token: str | None = None) -> None:
        self.url = _home_page(url)
        self.token = token
        self._local = threading.local()

    def __reduce__(self) -> tuple[object, ...]:
        return RemoteRegistry, (self.url, self.token)

    @property
    def name(self) -> str:
        return self.url.partition("://")[2]

    def sign_in(self, user: str, password: str) -> str:
        """Exchange a password for a token, which is kept for later calls and returned."""
        body = {"user": user, "password": password, "name": f"SCART on {platform.node() or 'a computer'}"}
        self.token = self._parse(self._request("POST", "tokens", json=body), lambda data: str(data["token"]))
        return self.token

    def search(
        self,
        query: str,
        *,
        kinds: Sequence[str] = (),
        agency: str | None = None,
        languages: Sequence[str] = (),
        limit: int = 20,
        offset: int = 0,
    ) -> Page:
        # The server reads only the start of a query, and an address cannot be of any length.
        typed = query[:500].encode(errors="replace")
        params = {"q": typed, "kind": kinds, "agency": agency, "lang": languages}
        response = self._request("GET", "search", params=params | {"limit": limit, "offset": offset})
        return self._parse(response, _page)

    def usages(self, element: str, languages: Sequence[str] = ()) -> list[Use]:
        response = self._request("GET", "usages", params={"element": element, "lang": languages})
        return self._parse(response, lambda data: [_use(each) for each in data["usages"]])

    def excerpt(self, iris: Sequence[str]) -> Document:
        return self._document(self._request("POST", "excerpt", json={"iris": list(iris)}))

    def latest(self, document_iri: str) -> Document | None:
        response = self._request("GET", "document", params={"iri": document_iri}, may_lack=True)
        return self._document(response) if response.ok else None

    def publish(self, document: Document, naming: UploadMetadata | None = None) -> Publication:
        response = self._upload(document, "schemas", naming or UploadMetadata())
        publication: Publication = self._parse(response, lambda data: _build(Publication, data))
        return publication

    def publish_crosswalk(self, source: Source, profile: str) -> str:
        bearer, params = (
            self._bearer(f"Sign in to publish at {self.name}."),
            {"profile": profile, "name": source.name},
        )
        response = self._request("POST", "crosswalks", params=params, data=source.data, auth=bearer)
        return self._parse(response, lambda data: str(data["url"]))

    def preview(self, document: Document, naming: UploadMetadata) -> Preview:
        return self._parse(self._upload(document, "preview", naming), _preview)

    def publish_large(self, file: Path, naming: UploadMetadata) -> tuple[Publication, list[str]]:
        response = self._upload_large(file, "large-schemes", naming)
        return self._parse(response, lambda data: (_build(Publication, data), list(data["notes"])))

    def preview_large(self, file: Path, naming: UploadMetadata) -> Preview:
        return self._parse(self._upload_large(file, "large-schemes/preview", naming), _preview)

    def values_named(self, scheme: str, names: Sequence[str]) -> list[Value] | None:
        found: list[Value] = []
        for start in range(0, len(names), MOST_NAMES):
            some = [name[:_LONGEST_NAME] for name in names[start : start + MOST_NAMES]]
            if (values := self._values("POST", scheme, json={"scheme": scheme, "names": some})) is None:
                return None
            found += values
        return found

    def values_matching(self, scheme: str, typed: str, limit: int) -> list[Value] | None:
        params = {"scheme": scheme, "q": typed[:500].encode(errors="replace"), "limit": limit}
        return self._values("GET", scheme, params=params)

    def save_draft(self, document: Document, naming: UploadMetadata) -> str:
        return self._parse(self._upload(document, "drafts", naming), lambda data: str(data["url"]))

    def profiles_using(self, iri: str) -> list[Reference]:
        response = self._request("GET", "profiles-using", params={"iri": iri})
        return self._parse(response, lambda data: [_build(Reference, each) for each in data["profiles"]])

    def impact(self, document: Document, following: str | None = None) -> Impact:
        plea = f"Sign in to see which entries at {self.name} would break."
        response = self._send(document, "impact", plea, following=following or document.iri)
        return self._parse(response, Impact.from_json)

    def _values(self, method: str, scheme: str, **options: Any) -> list[Value] | None:
        response = self._request(method, "values", may_lack=True, **options)
        if not response.ok:
            return None
        return self._parse(response, lambda data: [value_from_json(each, scheme) for each in data])

    def _upload(self, document: Document, route: str, naming: UploadMetadata) -> requests.Response:
        return self._send(document, route, f"Sign in to publish at {self.name}.", **_given(naming))

    def _upload_large(self, file: Path, route: str, naming: UploadMetadata) -> requests.Response:
        from vocab.formats.large_schemes import compressed

        bearer = self._bearer(f"Sign in to publish at {self.name}.")
        with compressed(file) as packed, packed.open("rb") as data:
            params = _given(naming) | {"name": packed.name}
            return self._request("POST", route, params=params, data=data, auth=bearer, seconds=_LARGE_SECONDS)

    def _send(self, document: Document, route: str, plea: str, **params: str) -> requests.Response:
        """Post a document in the user's name."""
        return self._request(
            "POST",
            route,
            params=params,
            data=write_schema(document),
            headers={"Content-Type": Syntax.TURTLE.media_type},
            auth=self._bearer(plea),
            seconds=_PUBLISH_SECONDS,
        )

    def _bearer(self, plea: str) -> _Bearer:
        """`plea` is what to say if there is no token."""
        if not _TOKEN.fullmatch(token := (self.token or "").strip()):
            raise SignInError(plea)
        return _Bearer(token)

    def _request(
        self, method: str, route: str, *, seconds: int = _READ_SECONDS, may_lack: bool = False, **options: Any
    ) -> requests.Response:
        if not hasattr(self._local, "session"):
            self._local.session = requests.Session()
        session: requests.Session = self._local.session
        try:
            response = session.request(
                method,
                f"{self.url}/api/{route}",
                timeout=(_CONNECT_SECONDS, seconds),
                # A redirect could take a password elsewhere, or turn a publication into a read.
                allow_redirects=method == "GET",
                **options,
            )
        except requests.Timeout:
            raise RegistryError(f"The registry at {self.url} did not answer in time.") from None
        except requests.exceptions.SSLError:
            raise RegistryError(f"The certificate of {self.url} could not be verified.") from None
        except ValueError:
            raise RegistryError(f"{self.url} is not a valid address.") from None
        except requests.RequestException:
            raise RegistryError(f"The registry at {self.url} could not be reached.") from None
        if response.is_redirect:
            moved = response.headers["Location"].partition("/api/")[0]
            raise RegistryError(f"The registry at {self.url} has moved. Use the address {moved}")
        if response.ok:
            return response
        error = self._error(response)
        if may_lack and response.status_code == 404 and _explanation(response):
            return response
        raise error

    def _error(self, response: requests.Response) -> RegistryError:
        status, said = response.status_code, _explanation(response)
        if not said:
            hint = " Is this the address of a SCART registry?" if status < 500 and status != 413 else ""
            return RegistryError(f"{self.url} answered {status} {response.reason}.{hint}")
        if status == 401:
            return SignInError(said)
        if status in _REFUSALS:
            problems = self._parse(response, lambda data: [*map(Finding.from_json, data.get("findings", ()))])
            return RefusedError(said, problems)
        return RegistryError(said)

    def _parse(self, response: requests.Response, read: Callable[[Any], Answer]) -> Answer:
        try:
            return read(response.json())
        except (ValueError, LookupError, TypeError, AttributeError):
            raise RegistryError(f"{self.url} does not answer as a SCART registry does.") from None

    def _document(self, response: requests.Response) -> Document:
        try:
            return read_schema(Source(self.url, response.content, self.url)).document
        except ScartError as error:
            raise RegistryError(f"The registry's answer could not be read. {error}") from None


class _Bearer(requests.auth.AuthBase):
    """As a plain header, the token would lose to an entry for the host in the user's `.netrc`."""

    def __init__(self, token: str) -> None:
        self._token = token

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {self._token}"
        return request


def _home_page(url: str) -> str:
    """
    >>> _home_page(" registry.example.org/api/ "), _home_page("localhost:8080")
    ('https://registry.example.org', 'http://localhost:8080')
    """
    url = url.strip()
    if "://" not in url:
        is_local = re.match(r"(localhost|127\.0\.0\.1|\[::1\])([:/]|$)", url)
        url = f"{'http' if is_local else 'https'}://{url}"
    try:
        url = urlsplit(url)._replace(query="", fragment="").geturl()
    except ValueError:
        return url
    return url.rstrip("/").removesuffix("/api")


def _given(naming: UploadMetadata) -> dict[str, str]:
    return {name: text for name, text in asdict(naming).items() if text}


def _explanation(response: requests.Response) -> str:
    try:
        said = response.json()["error"]
    except (ValueError, LookupError, TypeError):
        return ""
    return said if isinstance(said, str) else ""


def _build(kind: type[Any], data: Mapping[str, Any]) -> Any:
    """A dataclass from JSON. Fields that a newer server adds are passed over."""
    return kind(**{field.name: data[field.name] for field in fields(kind) if field.name in data})


def _page(data: Mapping[str, Any]) -> Page:
    hits = tuple(_build(Hit, hit) for hit in data["hits"])
    page: Page = _build(Page, {**data, "hits": hits, "suggestions": tuple(data.get("suggestions", ()))})
    return page


def _preview(data: Mapping[str, Any]) -> Preview:
    contents = tuple(_build(Content, each) for each in data["contents"])
    preview: Preview = _build(Preview, {**data, "contents": contents, "problems": tuple(data["problems"])})
    return preview


def _use(data: Mapping[str, Any]) -> Use:
    references = {
        "schemes": tuple(_build(Reference, scheme) for scheme in data["schemes"]),
        "profile": _build(Reference, data["profile"]),
        "agency": _build(Reference, data["agency"]),
    }
    use: Use = _build(Use, {**data, **references})
    return use
