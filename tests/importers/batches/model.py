"""What batches promise, as plain values: the model that the state machine holds the product to."""

from collections import Counter
from typing import NamedTuple

from tests.archive import MAPPING


class Row(NamedTuple):
    # Every text of a row holds its serial number, so that it can be told from all others.
    serial: int
    number: str
    has_title: bool
    has_donor: bool
    is_open: bool
    # (field, value), for what librarians have corrected.
    corrections: tuple = ()
    # Whether it was added by hand, and so has no 說明.
    is_typed: bool = False
    # (field, value), for what sheets with only some columns have brought.
    merged: tuple = ()

    @property
    def fields(self):
        return self.source | dict(self.corrections)

    def corrected(self, changes):
        """A correction that says what the file says is not kept."""
        every = dict(self.corrections) | dict(changes)
        needed = ((field, value) for field, value in every.items() if value != self.source[field])
        return self._replace(corrections=tuple(sorted(needed)))

    def after(self, earlier):
        return self.corrected(earlier.corrections) if earlier and not earlier.is_typed else self

    @property
    def source(self):
        return {
            "編號": self.number,
            # The same numbers, for other objects.
            "舊號": {"A1": "A2", "A2": "A3", "A3": "A1"}[self.number],
            "題名": f"title{self.serial}x" * self.has_title,
            "捐贈者": f"donor{self.serial}x" * self.has_donor,
            "電話": f"phone{self.serial}x",
            "說明": "" if self.is_typed else f"小壺<內部註>price{self.serial}x</內部註>",
            "類別": "玉器",
            "公開": "是" if self.is_open else "否",
        } | dict(self.merged)


def as_xml(rows):
    records = ("".join(f"<{k}>{v}</{k}>" for k, v in row.source.items()) for row in rows)
    return "<藏品>" + "".join(f"<品>{record}</品>" for record in records) + "</藏品>"


class Rules(NamedTuple):
    key: str = "編號"
    title: str = "題名"
    shows_phone: bool = True
    shows_price: bool = True
    kind: str = "實體物件"
    only_open: bool = False

    def text(self, slug):
        hidden = ["題名", "捐贈者", *["電話"] * (not self.shows_phone)]
        hidden += ["說明/內部註"] * (not self.shows_price)
        text = MAPPING.replace("museum", slug).replace("實體物件", self.kind)
        text = text.replace('key = "{編號}"', f'key = "{{{self.key}}}"')
        text = text.replace("[record]", '[record]\nimage = "{編號}.png"')
        if self.only_open:
            text = text.replace("[record]", '[record]\nonly_if = { field = "公開", is = ["是"] }')
        text = text.replace('field = "題名"', f'field = "{self.title}"')
        text += '[[rule]]\nelement = "relation"\nfield = "電話"\n' * self.shows_phone
        text += '[file]\nrecord = "品"\n'
        listed = (f'[[unmapped]]\nfield = "{name}"\nreason = "internal"\n' for name in hidden)
        return text + "".join(each for each in listed if f'"{self.title}"' not in each)

    def excludes(self, row):
        return self.only_open and row.fields["公開"] != "是"

    def words(self, row):
        """The words of the row's page, or None if the row is held back or excluded."""
        if self.excludes(row) or not (title := row.fields[self.title]):
            return None
        phone = row.fields["電話"] * self.shows_phone
        price = f"price{row.serial}x" * (self.shows_price and not row.is_typed)
        return frozenset([title, self.kind, phone, price]) - {""}

    @property
    def private_words(self):
        return [
            "donor" if self.title == "題名" else "title",
            *["phone"] * (not self.shows_phone),
            *["price"] * (not self.shows_price),
        ]


class Key(NamedTuple):
    latest: Row | None = None
    published: Row | None = None
    words: frozenset | None = None
    absence: str = ""


class Catalogue(NamedTuple):
    rules: Rules
    keys: dict

    def __getitem__(self, key):
        return self.keys.get(key, Key())


class Intent(NamedTuple):
    """What somebody asked for."""

    rows: tuple = ()
    complete: bool = False
    rules: Rules | None = None
    withdraw: str = ""
    reinstate: str = ""
    # A key, with (field, value) for each change.
    correct: str = ""
    changes: tuple = ()
    # The title that the changes are to replace, where the batch looked for it.
    replace: str = ""
    # Whether the changes come in a sheet, and so lie under the corrections.
    is_merge: bool = False
    # The number that a late picture is named after.
    picture: str = ""


def named_keys(intent, catalogue):
    """The keys whose rows, or whose absence, the batch decides."""
    key = (intent.rules or catalogue.rules).key
    named = {row.fields[key] for row in intent.rows}
    named |= {intent.withdraw, intent.reinstate, intent.correct} - {""}
    present = {
        k for k, each in catalogue.keys.items() if not (each.absence or each.latest.is_typed)
    }
    return named | present if intent.complete else named


def effects(intent, catalogue, seen):
    """How the keys that the batch touches stand once it is published."""
    if intent.correct:
        return _corrected(intent, catalogue, seen[intent.correct])
    if intent.picture:
        naming = (
            (key, each)
            for key, each in catalogue.keys.items()
            if not each.absence and each.latest.number == intent.picture
        )
        rules = catalogue.rules
        return {
            key: _remapped(each, rules)
            for key, each in naming
            if not rules.excludes(each.latest) or rules.words(each.published or each.latest)
        }
    return _restated(intent, catalogue)


def _restated(intent, catalogue):
    rules = intent.rules or catalogue.rules
    rows = [
        row if row.is_typed else row.after(catalogue[row.fields[rules.key]].latest)
        for row in intent.rows
    ]
    named = {row.fields[rules.key] for row in rows}
    counts = Counter(row.fields[rules.key] for row in rows if not rules.excludes(row))
    after = {}
    for row in rows:
        if counts[key := row.fields[rules.key]] == (0 if rules.excludes(row) else 1):
            after[key] = _with_row(catalogue[key], row, rules)
    for key, before in catalogue.keys.items():
        if key == intent.withdraw:
            after[key] = before._replace(words=None, absence="librarian")
        elif key == intent.reinstate:
            after[key] = _remapped(before._replace(absence=""), rules)
        elif before.absence:
            continue
        elif intent.complete and key not in named and not before.latest.is_typed:
            after[key] = before._replace(words=None, absence="source")
        elif intent.rules and key not in named:
            after[key] = _remapped(before, rules)
        elif (
            intent.rules
            and before.words
            and (key not in after or _is_held(after[key].latest, rules))
        ):
            after[key] = _from_published(after.get(key, before), rules)
    return after


def _corrected(intent, catalogue, seen):
    may_show = seen.latest and (seen.published or not seen.absence)
    is_found = may_show and seen.latest.fields["題名"] == intent.replace
    if intent.replace and not is_found:
        return {}
    before = catalogue[intent.correct]
    if intent.is_merge:
        row = before.latest._replace(merged=before.latest.merged + intent.changes).corrected(())
    else:
        row = before.latest.corrected(intent.changes)
    if before.absence == "source":
        return {intent.correct: before._replace(latest=row)}
    return {intent.correct: _with_row(before, row, catalogue.rules)}


def with_change(base, changed, now):
    """The rules `now`, with what was changed from `base`."""
    return Rules(*map(_with_change, base, changed, now))


def _with_change(base, changed, now):
    assert base == changed or now in (base, changed), "overwrote a later change"
    return now if base == changed else changed


def undone(before, made, now, rules):
    """How a key stands once the change from `before` to `made` is taken back."""
    if not now.latest:
        return now
    is_as_left = said_by(made) == said_by(now)
    if _is_gone(before) and not _is_gone(made):
        assert is_as_left, "took away a record that has changed"
        return before._replace(absence="source")
    rows = [(each.latest or now.latest) for each in (made, before, now)]
    cells = _with_change(*(row.source for row in rows))
    source = next(row for row in reversed(rows) if row.source == cells)._replace(corrections=())
    corrections = {
        field: value
        for field in source.source
        if (value := _with_change(*(dict(row.corrections).get(field) for row in rows))) is not None
    }
    key = Key(
        source.corrected(corrections),
        before.published if is_as_left and before.published != made.published else now.published,
        absence=_with_change(made.absence, before.absence, now.absence),
    )
    return key if key.absence else _remapped(key, rules)


def _is_gone(key):
    return key.absence == "source" or not key.latest


def said_by(key):
    return key.latest and key.latest.fields, key.absence


def _is_held(row, rules):
    return not rules.excludes(row) and not rules.words(row)


def _with_row(before, row, rules):
    if before.absence == "librarian":
        return before._replace(latest=row)
    if words := rules.words(row):
        return Key(row, row, words)
    if rules.excludes(row):
        before = before._replace(words=None)
    return Key(row) if before.absence else before._replace(latest=row)


def _remapped(before, rules):
    if rules.excludes(before.latest):
        return before._replace(words=None)
    if words := rules.words(before.latest):
        return Key(before.latest, before.latest, words)
    return _from_published(before, rules)


def _from_published(before, rules):
    return before._replace(words=before.published and rules.words(before.published))
