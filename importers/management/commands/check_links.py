from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from catalog.content import is_web_url
from catalog.errors import Refused
from catalog.records.items import items_numbered
from catalog.support import bulk
from catalog.support.command import CatalogCommand
from importers.maintenance.links import LinkChecker, Verdict
from importers.projects.state import project_named

_RECORDS_AT_ONCE = 50


class Command(CatalogCommand):
    help = "Lists the dead links and images of a project's published records."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("project", help="the project's slug")
        parser.add_argument("--timeout", type=float, default=10, help="seconds; default: 10")
        parser.add_argument(
            "--rate", type=float, default=2, help="requests a second to one host; default: 2"
        )
        parser.add_argument("--allow-private", action="store_true", help="check private addresses")

    def handle(self, *args: Any, **options: Any) -> None:
        if not (options["rate"] > 0 and options["timeout"] > 0):
            raise Refused(_("--rate and --timeout must be more than 0."))
        records = project_named(options["project"]).records.filter(version__isnull=False)
        numbers = list(records.order_by("id").values_list("id", flat=True))
        checker = LinkChecker(**{key: options[key] for key in ("timeout", "rate", "allow_private")})
        verdicts: dict[str, Verdict] = {}
        tally: Counter[str] = Counter(alive=0, dead=0, skipped=0)
        for done, some in enumerate(bulk.chunks(numbers, _RECORDS_AT_ONCE)):
            self.progress(_("Checking links"), done * _RECORDS_AT_ONCE, len(numbers))
            addresses = list(_addresses(some))
            verdicts |= checker.check(url for _key, _part, url in addresses if url not in verdicts)
            for key, part, url in addresses:
                state, cause = verdicts[url]
                tally[state] += 1
                if state != "alive":
                    self.say("\t".join([state, part, " ".join(key.split()), url, cause]))
        self.say(_("%(alive)d answered, %(dead)d dead, %(skipped)d skipped") % tally)


def _addresses(numbers: list[int]) -> Iterator[tuple[str, str, str]]:
    for item in items_numbered(numbers):
        found = [("link", item.content.link), *(("image", each) for each in item.content.images)]
        found += [("media", each) for each in item.properties["media"]]
        yield from ((item.key, part, url) for part, url in found if is_web_url(url))
