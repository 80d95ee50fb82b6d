"""How a broad search read the query, to be told to the visitor."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Reading:
    def as_json(self) -> dict[str, object]:
        return {}
