"""Follows a ListRecords list through its resumption tokens, and checks that it is complete."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from django.utils.translation import gettext as _

from catalog.support.progress import Progress
from importers.harvest.errors import FormatNotOffered, HarvestFailed, ProtocolError
from importers.harvest.repository import Reply, Repository
from importers.models.harvests import Selection
from importers.readers import limits

MAX_LIST_BYTES = 50 * limits.GB
# How many pages in a row may bring no new record. A repository that filters after paging does send
# empty ones.
_MAX_STALLED_PAGES = 100
_MAX_STALLED_PAGES_ON_OLD_TOKENS = 3


@dataclass
class Listing:
    """The saved pages of one list, with the counts that show whether records are missing."""

    pages: list[Path] = field(default_factory=list)
    filled_pages: list[Path] = field(default_factory=list)
    lost_replies: int = 0
    # The sets hold hashes, since there may be millions of records.
    _records: set[int] = field(default_factory=set)
    _tokens: set[int] = field(default_factory=set)
    _received: int = 0
    _first_announced: int = 0
    _most_announced: int = 0
    _reuses_tokens: bool = False
    _page_contents: set[int] = field(default_factory=set)
    _counts_from_zero: bool = False
    _skips_or_repeats: bool = False
    _stalled_pages: int = 0
    _bytes: int = 0

    @property
    def size(self) -> int:
        """How many different records have come."""
        return len(self._records)

    def add(self, page: Path, reply: Reply) -> None:
        """Counts one more page. Raises HarvestFailed if the list shows no sign of ending."""
        size_before = self.size
        # Repositories count their cursors in many ways, and only the standard one can be judged.
        self._counts_from_zero |= not self.pages and reply.cursor == 0
        self._skips_or_repeats |= self._counts_from_zero and (reply.cursor or 0) > self._received
        self.pages.append(page)
        if reply.identifiers:
            self.filled_pages.append(page)
            contents = hash(tuple(reply.identifiers))
            self._skips_or_repeats |= contents in self._page_contents
            self._page_contents.add(contents)
        self._records.update(map(hash, reply.identifiers))
        self._received += len(reply.identifiers)
        self._first_announced = self._first_announced or reply.announced_size
        self._most_announced = max(self._most_announced, reply.announced_size)
        self._stalled_pages = 0 if self.size > size_before else self._stalled_pages + 1
        self._bytes += page.stat().st_size
        if reply.token:
            self._require_progress(hash(reply.token))

    def warnings(self) -> list[str]:
        """Messages that say why records may be missing. There are none for a complete list."""
        # A record edited meanwhile comes twice, and only the later announcements count it twice.
        if self.size < self._first_announced or self._received < self._most_announced:
            message = _("The repository announced %(announced)d records, and sent %(sent)d.")
            return [message % {"announced": self._most_announced, "sent": self.size}]
        if self._skips_or_repeats and not self._most_announced:
            return [_("The repository skipped part of the list, or sent one page for another.")]
        if self._reuses_tokens and self.lost_replies and not self._most_announced:
            # The repository keeps the position itself, and advanced it for the lost reply too.
            return [
                _(
                    "A reply was lost, and the repository uses one token for several pages, so a "
                    "page may have been skipped."
                )
            ]
        return []

    def _require_progress(self, token: int) -> None:
        is_old = token in self._tokens
        self._tokens.add(token)
        self._reuses_tokens |= is_old
        if is_old and self._stalled_pages >= _MAX_STALLED_PAGES_ON_OLD_TOKENS:
            raise HarvestFailed(_("The list goes round in a circle."))
        if self._stalled_pages >= _MAX_STALLED_PAGES:
            message = _("%(pages)d pages in a row brought no new record.")
            raise HarvestFailed(message % {"pages": self._stalled_pages})
        if self._bytes > MAX_LIST_BYTES:
            message = _("The list is larger than %(limit)s GB. Harvest one set at a time.")
            raise HarvestFailed(message % {"limit": MAX_LIST_BYTES // limits.GB})


def fetch_list(
    repository: Repository, wanted: Selection, since: str, folder: Path, progress: Progress
) -> Listing:
    """Saves the pages of records changed from `since` on in the folder. Raises HarvestFailed."""
    may_start_again = True
    while True:
        arguments = {"metadataPrefix": wanted.prefix, "set": wanted.set_spec, "from": since}
        stated = {name: text for name, text in arguments.items() if text}
        try:
            return _follow(repository, stated, folder, progress)
        except ProtocolError as error:
            if error.code == "badArgument" and "T" in since:
                # Every repository accepts a plain date, even if it wrongly claims to accept times.
                since = since.partition("T")[0]
            elif error.code == "badResumptionToken" and may_start_again:
                # Tokens expire during a long wait, or when the repository restarts.
                may_start_again = False
            elif error.code == "cannotDisseminateFormat":
                raise _not_offered(repository, error, folder) from None
            else:
                raise


def _not_offered(repository: Repository, error: ProtocolError, folder: Path) -> HarvestFailed:
    with suppress(HarvestFailed):
        if offered := repository.ask("ListMetadataFormats", {}, folder / "formats.xml").prefixes:
            message = _("%(cause)s (--prefix may be: %(prefixes)s)")
            cause = message % {"cause": error, "prefixes": ", ".join(offered)}
            return FormatNotOffered(cause, offered)
    return error


def _follow(
    repository: Repository, arguments: dict[str, str], folder: Path, progress: Progress
) -> Listing:
    listing = Listing()
    while arguments:
        page = folder / f"page-{len(listing.pages) + 1}.xml"
        lost_before = repository.lost_replies
        reply = repository.ask("ListRecords", arguments, page)
        if "resumptionToken" in arguments:
            listing.lost_replies += repository.lost_replies - lost_before
        listing.add(page, reply)
        progress(_("Harvesting pages"), len(listing.pages), None)
        arguments = {"resumptionToken": reply.token} if reply.token else {}
    return listing
