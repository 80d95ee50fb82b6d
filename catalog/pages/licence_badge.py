"""A licence in plain words, and the files that it lets a reader download."""

from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from catalog.content import is_web_url
from catalog.derived.licences.kinds import CREATIVE_COMMONS, STATEMENTS, Condition, Licence
from catalog.derived.licences.reading import licence_of
from catalog.records.items import Item
from catalog.search.facets.declared import REUSE_LABELS

Text = str | Promise

_NAMES = {
    "pdm": _("Public domain"),
    "cc0": _("Public Domain Dedication"),
    "ogdl": _("Open Government Data License"),
    "by": _("Attribution"),
    "by-sa": _("Attribution-ShareAlike"),
    "by-nc": _("Attribution-NonCommercial"),
    "by-nd": _("Attribution-NoDerivatives"),
    "by-nc-sa": _("Attribution-NonCommercial-ShareAlike"),
    "by-nc-nd": _("Attribution-NonCommercial-NoDerivatives"),
    "InC": _("In copyright"),
    "InC-EDU": _("In copyright: educational use permitted"),
    "InC-NC": _("In copyright: non-commercial use permitted"),
    "InC-OW-EU": _("In copyright: an orphan work in the EU"),
    "InC-RUU": _("In copyright: the rights holder cannot be found"),
    "NoC-CR": _("No copyright, but a contract restricts its use"),
    "NoC-NC": _("No copyright: non-commercial use only"),
    "NoC-OKLR": _("No copyright, but other laws restrict its use"),
    "NoC-US": _("No copyright in the United States"),
    "NKC": _("No known copyright"),
    "CNE": _("Copyright not evaluated"),
    "UND": _("Copyright undetermined"),
}
_ASK_THE_HOLDER = _("Get the rights holder's permission, unless the law allows your use.")
_ASK_THE_INSTITUTION = _("Ask the institution before you use it.")
_ADVICE = {
    "InC": _ASK_THE_HOLDER,
    "InC-OW-EU": _ASK_THE_HOLDER,
    "InC-RUU": _ASK_THE_HOLDER,
    "NoC-US": _("It may still be in copyright in Taiwan and elsewhere. Check before you use it."),
}
# These explain the licences without standing for any version.
_ABOUT_LICENCES = "https://creativecommons.org/share-your-work/cclicenses/"
_ABOUT_PUBLIC_DOMAIN = "https://creativecommons.org/public-domain/"


@dataclass(frozen=True)
class Download:
    url: str
    file_name: str
    # The picture's place among the record's pictures, or the file's among its media.
    place: int
    # In capitals, such as MP3. Empty for a picture.
    kind: str = ""


def licence_badge(item: Item) -> dict[str, Any] | None:
    """The record's licence as parts/licence.html shows it, or None if it has none."""
    if not (licence := licence_of(item.content)):
        return None
    code = licence.code
    about = _ABOUT_PUBLIC_DOMAIN if code == "pdm" else _ABOUT_LICENCES
    badge = {
        "licence": licence,
        "verdict": REUSE_LABELS[licence.reuse],
        "name": _("The conditions of several licences") if licence.is_combined else _NAMES[code],
        "mark": "" if licence.is_combined else _mark(licence),
        "url": (licence.address or about).replace("http://", "https://"),
    }
    if licence.reuse == "permission":
        return badge | {"advice": _ADVICE.get(code, _ASK_THE_INSTITUTION)}
    return badge | _in_plain_words(licence)


def short_name(licence: Licence) -> str:
    return _mark(licence) or str(_NAMES[licence.code])


def licensed_downloads(item: Item) -> list[Download]:
    """The delivered files of a published record. Those that it only links to are another site's."""
    licence = licence_of(item.content)
    if not licence or licence.reuse == "permission":
        return []
    stem = f"record-{item.number}"
    pictures = [
        Download(f"{item.image_path(name)}?size=largest", f"{stem}-{place}.jpg", place)
        for place, name in enumerate(item.content.images, 1)
        if not is_web_url(name)
    ]
    media = []
    for place, name in enumerate(item.properties["media"], 1):
        if not is_web_url(name):
            suffix = PurePosixPath(name).suffix
            url = item.media_path(name)
            media.append(Download(url, f"{stem}-{place}{suffix}", place, suffix[1:].upper()))
    return media + pictures


def _mark(licence: Licence) -> str:
    """Such as CC BY 4.0. Empty for a licence that goes by its name alone."""
    if licence.code in CREATIVE_COMMONS:
        parts = ("CC", licence.code, licence.version, licence.jurisdiction)
        return " ".join(filter(None, parts)).upper()
    return "CC0" if licence.code == "cc0" else ""


def _in_plain_words(licence: Licence) -> dict[str, list[Text]]:
    """What a reader may do, must do, and may not do."""
    conditions = licence.conditions
    may: list[Text] = [_("Copy and share it")]
    must: list[Text] = []
    may_not: list[Text] = []
    if Condition.EDUCATION in conditions:
        may = [_("Use it for teaching and study")]
        may_not.append(_("Use it in other ways without permission"))
    elif licence.code in STATEMENTS:
        may = [_("Use it for non-commercial purposes")]
    elif Condition.NO_CHANGES in conditions:
        may_not.append(_("Share a changed version"))
    else:
        may.append(_("Change it and build on it"))
    if Condition.NON_COMMERCIAL not in conditions:
        may.append(_("Use it commercially"))
    elif Condition.EDUCATION not in conditions:
        may_not.insert(0, _("Use it commercially"))
    if licence.code in STATEMENTS:
        must.append(_("Name the maker and the source"))
    elif Condition.CREDIT in conditions:
        must.append(_("Name the maker, the source and the licence"))
    if Condition.SHARE_ALIKE in conditions and Condition.NO_CHANGES not in conditions:
        must.append(_("Share your changes under the same licence"))
    return {"may": may, "must": must, "may_not": may_not}
