"""Which list a harvest asks for. Each list keeps its own place from one harvest to the next."""

from typing import Any, NamedTuple

DEFAULT_PREFIX = "oai_dc"


class Selection(NamedTuple):
    url: str
    set_spec: str = ""
    prefix: str = DEFAULT_PREFIX

    @classmethod
    def of_request(cls, request: dict[str, Any]) -> "Selection":
        prefix = request.get("prefix", DEFAULT_PREFIX)
        return cls(request.get("url", ""), request.get("set", ""), prefix)

    def as_request(self) -> dict[str, Any]:
        """What a batch remembers of it."""
        return {"url": self.url, "set": self.set_spec, "prefix": self.prefix}
