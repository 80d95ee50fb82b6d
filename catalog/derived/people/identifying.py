"""Tells which of the people whom a site knows is meant by a mention."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from catalog.derived.patterns import HAN, compiled
from catalog.derived.people.bylines import DYNASTIES
from catalog.derived.people.known import SURNAME, well_known
from catalog.derived.people.mentions import Mention, name_key
from catalog.derived.years.chronology import PERIODS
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
_YEARS_OFF = 3
# A person is filed under one dynasty, though they may have lived on into the next.
_OVERLAP = 30
# From here on, a plain name is more likely that of someone whom no historical authority has.
_MODERN = 1895
_SONG, _LIU_SONG = DYNASTIES["宋"].years, DYNASTIES[fold("劉宋")].years
_LAY_NAME = compiled(f"{SURNAME}{HAN}{{1,2}}")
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
    return [*keys, usual] if (usual := _usual_key(mention.name)) else keys


def _usual_key(name: str) -> str:
    """The key of a well-known person's usual name, if this is plainly another of their names."""
    key = name_key(name)
    famous = well_known().get(key)
    is_other = famous and famous.heading != key and (famous.is_plain or len(key) == 2)
    return name_key(famous.heading) if famous and is_other else ""


def identify(mention: Mention, bearers: Mapping[str, Sequence[Bearer]]) -> tuple[str, int | None]:
    """The name as the record has it, and its person in an authority.

    The name is empty if the mention names nobody. The person is None if no authority has the name,
    or if its bearers cannot be told apart.
    """
    if mention.name:
        if mention.is_body:
            return mention.name, None
        key = name_key(mention.name)
        fitting = _fitting(mention, key, bearers.get(key, ()))
        if not fitting and (key := _usual_key(mention.name)):
            # The vocabulary knows 董香光 for 董其昌, though the authority may not.
            fitting = _fitting(mention, key, bearers.get(key, ()))
            fitting = [each for each in fitting if _is_the_famous(key, each)]
        return mention.name, _chosen(key, fitting)
    for reading in mention.readings:
        key = name_key(reading)
        known = bearers.get(key, ())
        fitting = [each for each in _fitting(mention, key, known) if _confirms(mention, key, each)]
        if fitting:
            return reading, _chosen(key, fitting)
        if any(not each.authorities for each in known):
            return reading, None
    return "", None


def _confirms(mention: Mention, key: str, bearer: Bearer) -> bool:
    """Whether this person shows some characters to be a name. Two may be one by chance."""
    if len(key) > 2:
        return bearer.is_heading or _is_of_the_time(mention, bearer) or len(key) > 3
    return bearer.is_heading and mention.alive is not None and _years_of(bearer) is not None


def _fitting(mention: Mention, key: str, bearers: Sequence[Bearer]) -> list[Bearer]:
    """The authorities' people who may be meant, narrowed by the best evidence that there is."""
    if len(key) < 2 or _TITLE.fullmatch(key):
        return []
    possible = [each for each in bearers if each.authorities and _is_possible(mention, each)]
    if mention.alive == _SONG and not any(each.is_heading for each in possible):
        # Old books call the Liu Song just 宋.
        earlier = _fitting(mention._replace(alive=_LIU_SONG), key, bearers)
        if any(each.is_heading or not possible for each in earlier):
            return earlier
    timely = [each for each in possible if _is_of_the_time(mention, each)]
    if key in well_known() and not mention.alive and not any(mention.life):
        famous = [each for each in possible if _is_the_famous(key, each)]
        # It is by their fame that a title's characters were taken for a name.
        if mention.element == "title":
            possible = famous
        # A famous person is reprinted and written about in the days of every later namesake.
        is_maker = mention.role != "subject" and mention.element != "title"
        timely = [each for each in timely if each in famous or (is_maker and each.is_heading)]
    found = timely or possible
    found = [each for each in found if each.is_heading] or found
    if timely or all(_needs_no_date(mention, key, each) for each in found):
        return found
    lives = [each for each in found if _has_a_life(each)]
    return lives if len(lives) == 1 and _is_the_famous(key, lives[0]) else []


def _is_the_famous(key: str, bearer: Bearer) -> bool:
    """Whether this is the shipped vocabulary's person of the name, and not a namesake."""
    famous = well_known().get(key)
    heading = well_known().get(name_key(bearer.heading).removeprefix(fold("愛新覺羅")))
    if not famous:
        return False
    is_same = heading is not None and heading.heading == famous.heading
    if not (years := _years_of(bearer)):
        is_modern = famous.years and famous.years[0] >= _MODERN
        return is_same and (bearer.has_other_names or not is_modern)
    # An authority may have them under a heading that the vocabulary lacks.
    is_same = is_same or (not heading and not bearer.is_heading and famous.years is not None)
    return is_same and (not famous.years or shared(years, famous.years) is not None)


def _chosen(key: str, fitting: list[Bearer]) -> int | None:
    people = {each.person for each in fitting}
    if len(people) > 1 and key in well_known():
        # The famous bearer of a name is not one whose life is unknown.
        people = {each.person for each in fitting if _has_a_life(each)}
    return people.pop() if len(people) == 1 else None


def _has_a_life(bearer: Bearer) -> bool:
    return bearer.born is not None and bearer.died is not None and bearer.born < bearer.died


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
    return bearer.era and (bearer.era[0] - _OVERLAP, bearer.era[1] + _OVERLAP)


def _is_possible(mention: Mention, bearer: Bearer) -> bool:
    """Whether no year of the mention's rules the person out."""
    years = _years_of(bearer)
    if not years:
        return True
    for written, known in zip(mention.life, (bearer.born, bearer.died), strict=True):
        if written and known and abs(written - known) > _YEARS_OFF:
            return False
        if written and not years[0] - _YEARS_OFF <= written <= years[1] + _LIFETIME:
            return False
    if mention.alive:
        return shared(mention.alive, years) is not None
    return any(mention.life) or not mention.dated or years[0] <= mention.dated[1]


def _is_of_the_time(mention: Mention, bearer: Bearer) -> bool:
    """Whether the person is known to have lived in the mention's years, or else the record's."""
    years, (born, died) = _years_of(bearer), mention.life
    when = (born, died or born) if born else mention.alive or mention.dated
    return bool(years and when and shared(years, when))


def _needs_no_date(mention: Mention, key: str, bearer: Bearer) -> bool:
    """Whether the name alone is evidence enough, where no years speak for the person."""
    famous, years = well_known().get(key), _years_of(bearer)
    if famous and famous.is_plain and (years or bearer.is_heading):
        return _is_the_famous(key, bearer)
    if not _LAY_NAME.fullmatch(key):
        return len(key) > 2 or bearer.is_heading or not (mention.dated and years)
    if not years:
        return bearer.has_other_names
    when = mention.alive or mention.dated
    if when and when[0] >= _MODERN and (mention.role != "subject" or len(key) == 2):
        # A modern record's maker is seldom an ancient of the same name.
        return years[1] >= _MODERN
    if len(key) > 2 or years[1] >= _MODERN:
        return True
    return bearer.is_heading and (bool(when) or (_has_a_life(bearer) and bearer.has_other_names))
