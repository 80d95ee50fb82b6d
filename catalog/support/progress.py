from typing import Protocol


class Progress(Protocol):
    """Told how far long work has come, every few thousand records at most."""

    def __call__(self, step: str, done: int, total: int | None, /) -> None: ...


def silent(step: str, done: int, total: int | None, /) -> None:
    """The progress of work that nobody watches."""
