"""The ways in which a request to a repository fails. Each message is shown to the user."""


class HarvestFailed(Exception):
    """The harvest cannot go on. Only a `TryAgain` is worth a retry."""


class TryAgain(HarvestFailed):
    """A temporary failure. `retry_after` is the repository's Retry-After, in seconds."""

    def __init__(self, cause: str, retry_after: float | None = None) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


class Busy(TryAgain):
    """The repository turned the request away without acting on it."""


class ProtocolError(HarvestFailed):
    """The repository answered with one of OAI-PMH's error codes."""

    def __init__(self, code: str, explanation: str) -> None:
        super().__init__(f"{code}: {explanation}" if explanation else code)
        self.code = code


class FormatNotOffered(HarvestFailed):
    """The repository lacks the metadata format. `offered` lists the prefixes that it has."""

    def __init__(self, cause: str, offered: list[str]) -> None:
        super().__init__(cause)
        self.offered = offered


class IncompleteList(HarvestFailed):
    """Records may be missing from a list that was to be complete."""
