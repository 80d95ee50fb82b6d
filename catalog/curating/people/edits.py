"""What staff decide about people. Each decision is logged, outlives imports, and can be undone."""

from collections.abc import Collection

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.changes import changing
from catalog.curating.people.trees import attach, follow
from catalog.errors import Refused
from catalog.links.people.directory import BY_NAME, add_people
from catalog.models.people import Naming, Person, PersonEdit, Reassignment
from catalog.text.folding import printable

MAX_NOTE_LENGTH = 2000
MAX_RECORDS_AT_ONCE = 500
_RECORDS_LOGGED = 10

Kind = PersonEdit.Kind


def merge(kept: int, merged: int, author: str) -> PersonEdit:
    """Makes two people one, under the name and address of the first."""
    with changing() as change:
        person, other = _root(kept), _root(merged)
        if person == other:
            raise Refused(_("These two are one person already."))
        edit = _log(Kind.MERGE, person, other, f"{other} → {person}", author)
        reassigned = Reassignment.objects.filter(edit__person__root=other, record__isnull=False)
        records = set(reassigned.values_list("record", flat=True))
        follow(change, attach(other.pk, person.pk, Person.By.STAFF), (), records, grown=person)
    return edit


def detach(member: int, author: str) -> PersonEdit:
    """Parts a person from the one into whom they were merged, by staff or by `load_people`."""
    with changing() as change:
        other = Person.objects.get(pk=member)
        if not (person := other.merged_into):
            raise Refused(_("This person is not merged into another."))
        if other.merged_by != Person.By.STAFF:
            # Those who were joined to it by themselves were joined to the whole person.
            joined = Person.objects.filter(merged_into=other).exclude(merged_by=Person.By.STAFF)
            joined.update(merged_into=person)
        edit = _log(Kind.DETACH, person, other, "", author)
        follow(change, attach(other.pk, None))
        edit.summary = f"{_root(person.pk)} → {_root(other.pk)}"
        edit.save()
    return edit


def split_name(number: int, key: str, author: str) -> PersonEdit:
    """Gives one of a person's names to a new person, in every record, now and later."""
    merged = Person.objects.filter(root=number, origin=BY_NAME + key, merged_by=Person.By.STAFF)
    if member := merged.first():
        return detach(member.pk, author)
    with changing() as change:
        person = _root(number)
        if not (naming := Naming.objects.filter(person=person, key=key).first()):
            raise Refused(_("No public record gives this person that name."))
        edit = _log(Kind.SPLIT, person, _new_person(), f"{person} → {naming.name}", author)
        edit.reassignments.create(key=key)
        follow(change, [person.pk])
    return edit


def move_records(number: int, records: Collection[int], author: str, *, split: bool) -> PersonEdit:
    """Takes records off a person. With `split`, they are a namesake's, who becomes a new person."""
    if len(records) > MAX_RECORDS_AT_ONCE:
        message = _("Choose at most %(limit)d records at a time.")
        raise Refused(message % {"limit": MAX_RECORDS_AT_ONCE})
    with changing() as change:
        person = _root(number)
        namings = Naming.objects.filter(person=person, record__in=records)
        if not (pairs := sorted(set(namings.values_list("record", "key")))):
            raise Refused(_("Tick one or more of this person's records first."))
        moved = list(dict.fromkeys(record for record, _key in pairs))
        listed = ", ".join(map(str, moved[:_RECORDS_LOGGED])) + "…" * (len(moved) > _RECORDS_LOGGED)
        kind, other = (Kind.SPLIT, _new_person()) if split else (Kind.TAKE_OFF, None)
        edit = _log(kind, person, other, f"{person}：{listed}", author)
        Reassignment.objects.bulk_create(
            Reassignment(edit=edit, record_id=record, key=key) for record, key in pairs
        )
        follow(change, (), records=moved)
    return edit


def tell_apart(one: int, another: int, author: str) -> PersonEdit:
    """Notes that two people differ, so that they are no longer offered as likely duplicates."""
    person, other = _root(one), _root(another)
    if person == other:
        raise Refused(_("These two are one person already."))
    return _log(Kind.DIFFER, person, other, f"{person} ≠ {other}", author)


@transaction.atomic
def write_note(member: int, text: str, shown: str, author: str) -> PersonEdit | None:
    """Replaces the note that the admin was `shown`. Gives None if that changes nothing."""
    person = Person.objects.select_for_update().get(pk=member)
    text, shown = (_tidied(each) for each in (text, shown))
    if len(text) > MAX_NOTE_LENGTH:
        message = _("A note can have at most %(limit)d characters.")
        raise Refused(message % {"limit": MAX_NOTE_LENGTH})
    if text in (shown, person.note):
        return None
    if shown != person.note:
        message = _("Someone has changed this to “%(value)s”. Save again to replace that.")
        raise Refused(message % {"value": person.note})
    Person.objects.filter(pk=member).update(note=text)
    summary = str(_root(member))
    return _log(Kind.NOTE, person, None, summary, author, before=person.note, after=text)


def undo(number: int, author: str) -> PersonEdit:
    with changing() as change:
        edit = PersonEdit.objects.get(pk=number)
        if edit.undone_at:
            raise Refused(_("This edit has been undone already."))
        edit.undone_by, edit.undone_at = author, timezone.now()
        edit.save()
        follow(change, _take_back(edit), *_reassigned(edit))
    return edit


def _reassigned(edit: PersonEdit) -> tuple[set[str], set[int]]:
    """Deletes an edit's reassignments, and gives the keys and the records that they bore on."""
    rows = list(edit.reassignments.values_list("key", "record"))
    edit.reassignments.all().delete()
    return {key for key, record in rows if not record}, {record for _key, record in rows if record}


def _take_back(edit: PersonEdit) -> set[int]:
    """Puts people and notes back, and gives the roots that changed."""
    person, other = edit.person, edit.other
    built_on = Refused(_("A later edit has changed this again. Undo that one first."))
    if edit.kind == Kind.NOTE:
        if not Person.objects.filter(pk=person.pk, note=edit.after).update(note=edit.before):
            raise built_on
    elif other and edit.kind == Kind.MERGE:
        if other.merged_into != person:
            raise built_on
        return attach(other.pk, None)
    elif other and edit.kind in (Kind.DETACH, Kind.SPLIT):
        later = PersonEdit.objects.filter(kind=Kind.MERGE, undone_at=None, pk__gt=edit.pk)
        if other.merged_into or later.filter(person=other).exists():
            raise built_on
        # Merged back, the address that a split made leads on.
        return attach(other.pk, person.pk, Person.By.STAFF) if person.root != other else set()
    return set()


def _root(number: int) -> Person:
    return Person.objects.select_related("root").get(pk=number).root


def _new_person() -> Person:
    return Person.objects.get(pk=add_people([None])[0])


def _log(
    kind: Kind, person: Person, other: Person | None, summary: str, author: str, **notes: str
) -> PersonEdit:
    return PersonEdit.objects.create(
        kind=kind, person=person, other=other, summary=summary, author=author, **notes
    )


def _tidied(note: str) -> str:
    return "\n".join(map(printable, note.splitlines())).strip()
