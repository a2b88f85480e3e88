"""The registry's exceptions. Each carries the HTTP status that it is answered with."""

from __future__ import annotations

from vocab.errors import ScartError
from vocab.findings import Report


class ServiceError(ScartError):
    status = 400


class BadRequestError(ServiceError):
    """What was asked makes no sense, whoever asks."""


class CredentialsError(ServiceError):
    """A password or token is wrong, or no longer valid."""

    status = 401


class AccessError(ServiceError):
    """The access rules do not give the caller this right. Guests, and all callers of /store/, get 401."""

    status = 403


class ForbiddenError(ServiceError):
    """No access rule could allow it."""

    status = 403


class NotFoundError(ServiceError):
    status = 404


class NotApplicableError(ServiceError):
    """This kind of entry has no such part to change."""

    status = 405


class NotAcceptableError(ServiceError):
    status = 406


class ConflictError(ServiceError):
    status = 409


class StaleError(ServiceError):
    """The entry has changed since the caller read it."""

    status = 412


class TooLargeError(ServiceError):
    status = 413


class NonconformingError(ServiceError):
    """The context enforces a profile that the metadata breaks."""

    status = 422

    def __init__(self, message: str, report: Report) -> None:
        super().__init__(message)
        self.report = report


class ThrottledError(ServiceError):
    status = 429


class UnavailableError(ServiceError):
    """Nothing was done, and trying again later may work."""

    status = 503
