"""Tells which of the people whom a site knows is meant by a mention."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from catalog.derived.patterns import HAN, compiled
from catalog.derived.people.bylines import DYNASTIES
from catalog.derived.people.credits import FULL_NAME
from catalog.derived.people.known import SURNAME, Famous, famous_called
from catalog.derived.people.mentions import Mention, name_key
from catalog.derived.years.chronology import PERIODS, PRESENT
from catalog.derived.years.spans import Span, hull, shared
from catalog.support.caching import bounded_cache
from catalog.text.folding import fold


class Bearer(NamedTuple):
    """One person who has a certain name."""

    person: int
    heading: str
    # Whether this name is a heading of theirs, and not one of their other names.
    is_heading: bool
    born: int | None
    died: int | None
    # The years of the dynasties that the authority gives them.
    era: Span | None
    # How many authorities have them. 0 is a person whom only the site's records name.
    authorities: int
    has_other_names: bool = True


# Supposed where only a birth or a death is known.
_LIFETIME = 80
# Sources differ by a few years over a birth or a death.
_YEARS_OFF = 5
# A person is filed under one dynasty, though they may have lived on into the next.
_OVERLAP = 30
# From here on, a plain name is more likely that of someone whom no historical authority has.
_MODERN = 1850
# Someone who lived to this year may be meant by a modern record.
_STILL_ALIVE = 1895
# A maker who died this long before a modern record is more likely a namesake.
_LONG_DEAD = 60
_SONG, _LIU_SONG = DYNASTIES["宋"].years, DYNASTIES[fold("劉宋")].years
_LAY_NAME = compiled(f"{SURNAME}{HAN}{{1,2}}")
# Anybody may be called so, unlike 石濤 or 白石翁.
_ORDINARY = compiled(f"(?:{FULL_NAME.pattern}|{SURNAME}{HAN}{{2}})(?<![翁叟子人])")
# Authorities list ranks and posthumous honours among a person's names.
_TITLE = compiled(
    "(?:三藏|大|國|法|禪|律|祖|尊|上|老)?(?:[法禪律國大祖]師|和尚|上人|尊者|居士|山人|道人|先生|菩薩|三藏)|"
    "[太高世聖][祖宗]|.[宗帝后妃]|皇[帝后]|太[后子師傅保守]|[文忠武][正忠襄敏定簡靖肅恭端獻懿穆毅節烈公]公?|"
    ".{1,2}國公|.氏|.公|夫人|將軍|丞相|尚書"
)


@bounded_cache
def era_of(dynasties: str) -> Span | None:
    """The years of the dynasties that an authority gives a person, such as `明 清`."""
    names = [name for name in compiled(f"{HAN}+").findall(fold(dynasties)) if name != "日本"]
    spans = [DYNASTIES[n].years if n in DYNASTIES else PERIODS.get(n) for n in names]
    if fold("後漢") in names:
        # It is the Eastern Han, or one of the Five Dynasties.
        spans.append((947, 951))
    return hull(known) if (known := [span for span in spans if span]) else None


def keys_wanted(mention: Mention) -> list[str]:
    """The keys of the names whose bearers `identify` needs."""
    keys = [name_key(name) for name in (mention.name, *mention.readings) if name]
    return [*keys, usual] if (usual := _usual_key(mention)) else keys


def _usual_key(mention: Mention) -> str:
    """The key of a well-known person's usual name, if the mention has another of their names."""
    key = name_key(mention.name)
    famous = _fame_of(mention, key)
    return name_key(famous.heading) if famous and famous.heading != key else ""


def _fame_of(mention: Mention, key: str) -> Famous | None:
    """The well-known person whom a name may be taken for. 李純 is an emperor, and anybody."""
    famous = famous_called(key)
    if not famous or famous.is_plain or mention.element == "title":
        return famous
    is_modern = famous.years and famous.years[0] >= _MODERN
    return famous if is_modern or not FULL_NAME.fullmatch(fold(key)) else None


def identify(mention: Mention, bearers: Mapping[str, Sequence[Bearer]]) -> tuple[str, int | None]:
    """The name as the record has it, and its person in an authority.

    The name is empty if the mention names nobody. The person is None if no authority has the name,
    or if its bearers cannot be told apart.
    """
    for reading in mention.readings:
        key = name_key(reading)
        known = bearers.get(key, ())
        fitting = [each for each in _fitting(mention, key, known) if _confirms(mention, key, each)]
        if fitting:
            return reading, _chosen(mention, key, fitting)
        if any(not each.authorities for each in known):
            return reading, None
    if not mention.name or mention.is_body:
        return mention.name, None
    key = name_key(mention.name)
    fitting = _fitting(mention, key, bearers.get(key, ()))
    if not fitting and (key := _usual_key(mention)):
        # The vocabulary knows 董香光 for 董其昌, though the authority may not.
        fitting = _fitting(mention, key, bearers.get(key, ()))
        fitting = [each for each in fitting if _is_the_famous(key, each)]
    return mention.name, _chosen(mention, key, fitting)


def _confirms(mention: Mention, key: str, bearer: Bearer) -> bool:
    """Whether this person shows some characters to be a name. Two may be one by chance."""
    if len(key) > 2:
        return bearer.is_heading or len(key) > 3 or _is_of_the_time(mention, bearer)
    return bearer.is_heading and mention.alive is not None and _years_of(bearer) is not None


def _fitting(mention: Mention, key: str, bearers: Sequence[Bearer]) -> list[Bearer]:
    """The authorities' people who may be meant, narrowed by the best evidence that there is."""
    if len(key) < 2 or _TITLE.fullmatch(fold(key)):
        return []
    fame = _fame_of(mention, key)
    famous = [each for each in bearers if fame and each.authorities and _is_the_famous(key, each)]
    possible = [e for e in bearers if e.authorities and _is_possible(mention, e, e in famous)]
    if _ORDINARY.fullmatch(fold(key)):
        possible = [e for e in possible if e.is_heading or e in famous or _goes_by(mention, key, e)]
    if mention.alive == _SONG and not any(each.is_heading for each in possible):
        # Old books call the Liu Song just 宋.
        earlier = _fitting(mention._replace(alive=_LIU_SONG), key, bearers)
        if any(each.is_heading or not possible for each in earlier):
            return earlier
    timely = [each for each in possible if _is_of_the_time(mention, each)]
    if fame and not mention.alive and not any(mention.life):
        possible, timely = _by_fame(mention, possible, timely, famous)
    # An entry with nothing but the name is no rival to a fuller one.
    found = timely or [e for e in possible if _years_of(e) or e.has_other_names] or possible
    if headings := [each for each in found if each.is_heading]:
        found = headings
    elif _LAY_NAME.fullmatch(fold(key)) and any(each.is_heading for each in possible):
        return []
    if timely or all(_needs_no_date(mention, key, each) for each in found):
        return found
    dated = list(filter(_is_dated, found))
    return dated if len(dated) == 1 and dated[0] in famous else []


def _goes_by(mention: Mention, key: str, bearer: Bearer) -> bool:
    """Whether an ordinary name, which is only one of this person's others, may mean them."""
    years = _years_of(bearer)
    # To be of the Republic is to be of the same time as any modern record.
    is_vague = years is None or (years == bearer.era and years[1] >= PRESENT)
    if _is_of_the_time(mention, bearer) and (mention.alive or not is_vague):
        return True
    # A site's own table has 賴河 for 賴和, often with no years.
    is_recent = years is None or years[1] >= _STILL_ALIVE
    return is_recent and name_key(bearer.heading)[:1] == key[0]


def _by_fame(
    mention: Mention, possible: list[Bearer], timely: list[Bearer], famous: list[Bearer]
) -> tuple[list[Bearer], list[Bearer]]:
    """Narrows the possible and the timely bearers of a well-known name with no dates beside it."""
    is_modern = mention.dated and any((each.born or 0) >= _MODERN for each in famous)
    # It is by their fame that a title's characters were taken for a name.
    if mention.element == "title" or (is_modern and not timely):
        possible = [each for each in possible if each in famous]
    # A famous person is written about in the days of every later namesake.
    is_maker = mention.role != "subject" and mention.element != "title"
    return possible, [each for each in timely if each in famous or (is_maker and each.is_heading)]


def _is_the_famous(key: str, bearer: Bearer) -> bool:
    """Whether this is the shipped vocabulary's person of the name, and not a namesake."""
    if not (famous := famous_called(key)):
        return False
    heading = famous_called(name_key(bearer.heading))
    is_same = heading is not None and heading.heading == famous.heading
    if not (years := _years_of(bearer)):
        is_modern = famous.years and famous.years[0] >= _MODERN
        return is_same and (bearer.has_other_names or not is_modern)
    # An authority may have them under a heading that the vocabulary lacks.
    is_same = is_same or (not heading and not bearer.is_heading and famous.years is not None)
    return is_same and (not famous.years or shared(years, famous.years) is not None)


def _chosen(mention: Mention, key: str, fitting: list[Bearer]) -> int | None:
    people = {each.person for each in fitting}
    if len(people) > 1 and famous_called(key):
        # The famous bearer of a name is not one whose life is unknown.
        people = {each.person for each in fitting if _is_dated(each)}
        if len(people) > 1 and mention.element == "title":
            people = {each.person for each in fitting if each.authorities > 1}
    return people.pop() if len(people) == 1 else None


def _is_dated(bearer: Bearer) -> bool:
    """Whether a birth or a death is known, and not only a dynasty."""
    return _years_of(bearer) != bearer.era


def _has_a_life(bearer: Bearer) -> bool:
    return _is_dated(bearer) and None not in (bearer.born, bearer.died)


def _years_of(bearer: Bearer) -> Span | None:
    """The years in which the person may have lived."""
    born, died = bearer.born, bearer.died
    if born is not None and died is not None:
        if born <= died:
            return born, died
    elif born is not None:
        return born, born + _LIFETIME
    elif died is not None:
        return died - _LIFETIME, died
    return bearer.era


def _is_possible(mention: Mention, bearer: Bearer, is_famous: bool) -> bool:
    """Whether no year of the mention's rules the person out."""
    years = _years_of(bearer)
    if not years:
        return True
    off = _OVERLAP if years == bearer.era else _YEARS_OFF
    first, last = years[0] - off, years[1] + off
    for written, known in zip(mention.life, (bearer.born, bearer.died), strict=True):
        if written and known and abs(written - known) > _YEARS_OFF:
            return False
    if born := mention.life[0]:
        return shared((born, mention.life[1] or born + _LIFETIME), (first, last)) is not None
    if mention.alive:
        return shared(mention.alive, (first, last)) is not None
    # A file is often dated by its earliest paper, or by its subject's birth.
    early = _OVERLAP if is_famous and mention.role == "subject" else 0
    return not mention.dated or first - early <= mention.dated[1]


def _is_of_the_time(mention: Mention, bearer: Bearer) -> bool:
    """Whether the person is known to have lived in the mention's years, or else the record's."""
    years, (born, died) = _years_of(bearer), mention.life
    when = (born, died or born + _LIFETIME) if born else mention.alive or mention.dated
    common = shared(years, when) if years and when else None
    # Two dynasties share the year in which one gave way to the other.
    is_touching = common and common[0] == common[1] and mention.alive and years == bearer.era
    return common is not None and not is_touching


def _is_long_after(mention: Mention, died: int) -> bool:
    """Whether this is a modern record's maker, with nothing to say that the work is older."""
    if mention.role == "subject" or mention.alive or not mention.dated:
        return False
    return mention.dated[0] >= max(_MODERN, died + _LONG_DEAD)


def _needs_no_date(mention: Mention, key: str, bearer: Bearer) -> bool:
    """Whether the name alone is evidence enough, where no years speak for the person."""
    famous, years = _fame_of(mention, key), _years_of(bearer)
    if famous and _is_the_famous(key, bearer):
        return True
    if famous and famous.is_plain and (years or bearer.is_heading):
        return False
    if years and len(key) < 4 and _is_long_after(mention, years[1]):
        return False
    if not _LAY_NAME.fullmatch(fold(key)):
        return len(key) > 2 or bearer.is_heading or not (mention.dated and years)
    if not years:
        # 莊嚴 is also how one Indian's name is translated.
        is_alike = bearer.is_heading or len(key) > 2 or _LAY_NAME.match(fold(bearer.heading))
        return bearer.has_other_names and bool(is_alike)
    if mention.alive:
        return bearer.is_heading
    if years[1] >= _STILL_ALIVE and (_has_a_life(bearer) or years[0] >= _MODERN):
        return True
    if mention.dated and mention.dated[0] >= _MODERN:
        # A modern record seldom means an ancient of the same name.
        return False
    if len(key) > 2:
        return bool(mention.dated) or _has_a_life(bearer) or bearer.has_other_names
    is_old = mention.dated or mention.element == "title"
    return bearer.is_heading and bool(is_old or (_has_a_life(bearer) and bearer.has_other_names))
