"""What every writer of many records takes."""

from collections.abc import Callable
from dataclasses import dataclass

from catalog.errors import Refused
from catalog.records.items import Item


def _refuse(item: Item, cause: str) -> None:
    raise Refused(f"{item.key}: {cause}")


@dataclass(frozen=True, slots=True)
class Export:
    # The site's address, with no trailing slash.
    base: str
    encoding: str = "utf-8"
    # Told of each record that the format cannot take, and why. None is dropped in silence.
    leave_out: Callable[[Item, str], None] = _refuse
    # Whether its permalink leads anywhere. That of a staged record may not yet.
    is_public: Callable[[Item], bool] = lambda item: True
