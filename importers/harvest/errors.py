"""The ways in which a request to a repository fails. Each message is a cause for the user."""


class HarvestFailed(Exception):
    """Asking again would not help."""


class TryAgain(HarvestFailed):
    """A failure that may pass. `stated_wait` is in seconds, if the repository asked for one."""

    def __init__(self, cause: str, stated_wait: float | None = None) -> None:
        super().__init__(cause)
        self.stated_wait = stated_wait


class Busy(TryAgain):
    """The repository turned the request away without acting on it."""


class ProtocolError(HarvestFailed):
    """The repository answered with one of OAI-PMH's error codes."""

    def __init__(self, code: str, explanation: str) -> None:
        super().__init__(f"{code}: {explanation}" if explanation else code)
        self.code = code


class FormatNotOffered(HarvestFailed):
    def __init__(self, cause: str, offered: list[str]) -> None:
        super().__init__(cause)
        self.offered = offered


class NotWhole(HarvestFailed):
    """Records may be missing from a list that was to be complete."""
