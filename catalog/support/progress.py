from typing import Protocol


class Progress(Protocol):
    """A callback that long work tells how far it has come, at least every few thousand records."""

    def __call__(self, step: str, done: int, total: int | None, /) -> None: ...


def silent(step: str, done: int, total: int | None, /) -> None:
    """The progress of work that nobody watches."""
