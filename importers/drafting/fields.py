"""What signals look at: one field, and the catalogue around it. Nothing is decided here."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise

from importers.drafting import values
from importers.drafting.affixes import own_names
from importers.drafting.columns import Column
from importers.drafting.headings import OWN, PEOPLE, Heading
from importers.drafting.profile import Profile
from importers.drafting.shapes import Crosswalk
from importers.mapping import Mapping
from importers.rows.gathered import KEY
from importers.rows.nodes import holders_of
from importers.rows.values import field_key

# The note in [[unmapped]] on a field that is private because it is not recognised. The mapping
# report prints it, so it is in Chinese.
UNKNOWN_NOTE = "草稿無法辨識這個欄位，暫不公開。"
# Fewer rows cannot show what a field of unknown name holds.
FEWEST_ROWS = 8
_NO_HEADING = re.compile("column [A-Z]+").fullmatch


class Field:
    def __init__(self, column: Column, own_name: str, catalogue: "Catalogue") -> None:
        self.column, self.name, self.catalogue = column, column.name, catalogue
        self.is_unnamed = bool(_NO_HEADING(column.name))
        self.heading = Heading("" if self.is_unnamed else own_name)
        # What the heading alone says that the field holds.
        self.named = self.heading.meaning
        # The group that it lies in, unless that only wraps the record.
        parent = column.heading.rpartition("/")[0]
        self.parent = "" if parent in catalogue.wrappers else parent

    @property
    def placeholder(self) -> str:
        """The field as a template names it, such as `{編號}`."""
        return f"{{{self.name}}}"

    @property
    def first_value(self) -> str:
        """As `placeholder`, but for only the first of a list's values."""
        return f"{{{self.name}/@item[1]}}" if self.column.repeated else self.placeholder

    @property
    def fits_a_template(self) -> bool:
        """A template has no way to write a name with a brace in it."""
        return not {"{", "}"} & set(self.name)

    @property
    def fullness(self) -> float:
        return self.column.given / max(1, self.catalogue.rows)

    @property
    def is_well_attested(self) -> bool:
        """Whether it has values enough to show what a heading with an unknown word holds."""
        return self.heading.is_known or self.column.given >= FEWEST_ROWS

    @property
    def is_legible(self) -> bool:
        """Whether the heading would serve a reader of Chinese as a label."""
        return self.heading.is_chinese or self.heading.is_japanese


class Catalogue:
    def __init__(self, profile: Profile, precedents: Iterable[Mapping] = ()) -> None:
        self.profile, self.rows = profile, profile.different_rows
        names, self.wrappers = own_names(profile.columns)
        self.fields = [Field(each, names[each.name], self) for each in profile.columns]
        self.filled = [each for each in self.fields if each.column.given]
        self.by_name = {each.name: each for each in self.fields}
        self.crosswalk = Crosswalk(list(self.by_name))
        # By field key: the role and the label that other projects' mappings gave it.
        self.precedents = dict(_precedents_in(precedents))
        self._by_role: dict[str, list[Field]] = {}
        for field in self.filled:
            self._by_role.setdefault(field.named.role, []).append(field)

    def naming(self, *roles: str) -> list[Field]:
        """The filled fields whose headings name one of the roles."""
        return [field for role in roles for field in self._by_role.get(role, ())]

    @cached_property
    def is_cryptic(self) -> bool:
        """Whether most headings are codes or missing, so that only values can tell."""
        codes = [e for e in self.fields if e.name.isascii() and not e.heading.kinds - {""}]
        return len(codes) * 2 > len(self.fields)

    @cached_property
    def first_of_years(self) -> Field | None:
        """Where no heading names a date: the first field with no role that holds years."""
        spare = () if self.naming("date") else self.naming("")
        return next((each for each in spare if values.holds_years(each.column)), None)

    @cached_property
    def lists_people(self) -> bool:
        return any(
            each.heading.has("受訪者")
            or each.name in ("姓名", "氏名")
            or (each.heading.has("生年", "性別") and each.heading.kinds.isdisjoint(PEOPLE))
            for each in self.fields
            if not each.parent and each.name not in self.crosswalk
        )

    @cached_property
    def after_a_party(self) -> set[str]:
        """The fields right after those of a donor or an owner, unless the records are places."""
        found, follows = set(), False
        for field in () if self.naming("latitude", "point") else self.fields:
            found |= {field.name} if follows else set()
            is_private = field.named.role == "internal" or field.heading.has("地址")
            follows = is_private and (follows or "party" in field.heading.kinds)
        return found

    @cached_property
    def beside_the_title(self) -> set[str]:
        """The fields next to a title, unless they follow a private one."""
        before = dict(zip(self.fields[1:], self.fields, strict=False))
        pairs = (pair for both in pairwise(self.fields) for pair in (both, both[::-1]))
        return {
            field.name
            for field, title in pairs
            if title.named.role == "title"
            if field not in before or before[field].named.role != "internal"
        }

    @cached_property
    def other_subjects(self) -> set[str]:
        """The groups that describe something else, such as an exhibition.

        Such a group repeats, or has a name or a number of its own.
        """
        return {
            field.parent
            for field in self.fields
            if field.parent and field.name not in self.crosswalk
            if field.column.repeated or field.named.role in ("title", "identifier")
            if (parent := Heading("/".join(field.heading.steps[:-1]))).has("公告", "展覽", "關聯")
            or not parent.is_known
        }

    def is_of_another_subject(self, field: Field) -> bool:
        return not self.other_subjects.isdisjoint(holders_of(field.column.heading))

    @cached_property
    def outers(self) -> dict[str, Field]:
        """For each field within another's running text or link: that other field."""
        links = [pair for pair in self.profile.cell_fields if pair[1].endswith(("@href", "@text"))]
        pairs = (*self.profile.inner_fields, *links)
        return {inner: self.by_name[outer] for outer, inner in pairs if outer in self.by_name}

    @cached_property
    def with_fuller_names(self) -> set[str]:
        return {plain for plain, _fuller in self.profile.grouped_fields + self.profile.named_fields}

    @cached_property
    def naming_elements(self) -> set[str]:
        """The elements that a value names, such as the `atom` of `<atom name="Title">`."""
        return {
            each
            for plain, _whole in self.profile.named_fields
            for each in (plain, *holders_of(plain))
        }

    @cached_property
    def joins(self) -> dict[str, tuple[str, str, list[Field]]]:
        """By the field that leads them: the element, template and fields of a value in parts."""
        return {parts[0].name: (role, text, parts) for role, text, parts in self._joins()}

    def _joins(self) -> Iterator[tuple[str, str, list[Field]]]:
        fields = [each for each in self.filled if each.fits_a_template]
        for year, month, day in zip(fields, fields[1:], fields[2:], strict=False):
            names = "|".join(each.name.lower() for each in (year, month, day))
            is_in_parts = re.fullmatch(r"(.*)(?:year|年)\|\1(?:month|月)\|\1(?:day|日)", names)
            if is_in_parts and year.named.role == "date" and values.holds_numbers(year.column):
                parts = [year, month, day]
                yield "date", "-".join(each.placeholder for each in parts), parts
        for field in self.naming(*PEOPLE):
            key = self.by_name.get(f"{field.name}/{KEY}")
            if key and key.fits_a_template and field.heading.is_known:
                # Each maker is a key, and the value is what they did.
                yield field.named.role, f"{key.placeholder}（{field.placeholder}）", [field, key]
        roles = [each.column for each in fields if each.heading.has("角色")]
        has_makers = any(values.share(each, _names_a_maker) > 0.5 for each in roles)
        for surname, given in (pair for both in pairwise(fields) for pair in (both, both[::-1])):
            kinds = surname.heading.kinds
            is_a_pair = surname.heading.has("姓") and (
                given.heading.has("名字") or given.name == "名"
            )
            element = min(kinds & {*PEOPLE}, default="creator" if has_makers else "")
            if (
                is_a_pair
                and element
                and "variant" not in kinds
                and surname.named.role != "internal"
            ):
                first, last = given.placeholder, surname.placeholder
                is_asian = values.share(surname.column, str.isascii) < 0.5
                yield element, f"{last}{first}" if is_asian else f"{first} {last}", [surname, given]

    @cached_property
    def has_old_dates(self) -> bool:
        dates = (each for each in self.naming("date") if each.heading.is_known)
        return any(each.fullness > 0.5 and values.holds_old_dates(each.column) for each in dates)

    def has_plainer_rival(self, field: Field) -> bool:
        """Whether another field names the same role, with no word that narrows it."""
        rivals = (e for e in self.naming(field.named.role) if e.named.rank == OWN and not e.parent)
        return any(each is not field for each in rivals)


def _names_a_maker(text: str) -> bool:
    return Heading(text).meaning.role in PEOPLE


def _precedents_in(mappings: Iterable[Mapping]) -> Iterator[tuple[str, tuple[str, str]]]:
    private = []
    for mapping in mappings:
        # A description labelled with its own heading may be an unchecked draft, so is ignored.
        chosen = (e for e in mapping.rules if (e.element, e.label) != ("description", e.field))
        yield from ((field_key(e.field), (e.element, e.label)) for e in chosen if e.field)
        listed = (each for each in mapping.unmapped if each.note != UNKNOWN_NOTE)
        private += [each.field for each in listed if each.reason == "internal"]
    yield from ((field_key(name), ("internal", "")) for name in private)
