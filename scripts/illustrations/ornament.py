"""Strokes, flowers and borders, as masks."""

from cmath import phase, rect
from collections.abc import Sequence
from math import pi, sin, tau
from random import uniform

from PIL.ImageDraw import ImageDraw

from scripts.illustrations.surfaces import MIDDLE, Picture, Size, blank

# Points are complex numbers, which turn and scale by multiplying.
CENTRE = complex(MIDDLE, MIDDLE)


def xy(points: Sequence[complex]) -> list[tuple[float, float]]:
    return [(point.real, point.imag) for point in points]


def dot(draw: ImageDraw, at: complex, radius: float, tone: int | str = 255) -> None:
    draw.circle((at.real, at.imag), radius, tone)


def line(draw: ImageDraw, points: Sequence[complex], width: float, tone: int | str = 255) -> None:
    draw.line(xy(points), tone, max(1, round(width)), "curve")


def around(count: int, start: float = 0) -> list[complex]:
    return [rect(1, start + tau * each / count) for each in range(count)]


def blade(foot: complex, reach: complex, width: float, bend: float = 0) -> list[complex]:
    """The outline of a pointed leaf or petal. Its width and bend are shares of its length."""
    steps = [each / 20 for each in range(21)]
    sides = [
        [complex(t, bend * t * t + side * width * sin(pi * t**0.9) * (1 - t**4 / 2)) for t in steps]
        for side in (1, -1)
    ]
    return [foot + reach * point for point in sides[0] + sides[1][::-1]]


def petal(draw: ImageDraw, foot: complex, reach: complex, width: float, bend: float = 0) -> None:
    """Outlined, washed, and darker at its heart."""
    outline = blade(foot, reach, width, bend)
    draw.polygon(xy(outline), int(uniform(115, 165)))
    draw.polygon(xy(blade(foot, reach * 0.72, width * 0.7, bend * 0.72)), int(uniform(205, 245)))
    line(draw, outline, 2 + abs(reach) / 45)


def flower(draw: ImageDraw, at: complex, radius: float, petals: int = 10) -> None:
    for ring, share in enumerate((1, 0.72, 0.45)):
        for way in around(petals, ring * pi / petals):
            draw.polygon(xy(blade(at, way * (radius * share + 9), 0.29)), 0)
            petal(draw, at, way * radius * share, 0.25)
    dot(draw, at, radius * 0.17)
    dot(draw, at, radius * 0.14, 20)
    for way in [0j, *around(6)]:
        dot(draw, at + way * radius * 0.085, radius * 0.026)


def tendril(draw: ImageDraw, at: complex, radius: float, start: float, hand: int) -> None:
    """A stem that winds in towards a flower, with leaves on both sides."""
    stem = [at + rect(radius * (1 - n / 230), start + hand * n * 0.075) for n in range(105)]
    line(draw, stem, radius / 26)
    for n in range(2, 100, 4):
        side = 1 if n % 8 == 2 else -1
        way = phase(stem[n + 1] - stem[n]) + side * 0.75
        petal(draw, stem[n], rect(radius * uniform(0.22, 0.31), way), 0.2, side * 0.3)
    flower(draw, at, radius * 0.56)


def scroll(draw: ImageDraw, width: int, top: float, bottom: float, count: int) -> None:
    step, radius = width / count, min(width / count, bottom - top) * 0.43
    for n in range(count + 1):
        hand = 1 if n % 2 else -1
        tendril(draw, complex(n * step, (top + bottom) / 2), radius, pi + hand * 0.3, hand)
        for y, way in ((top, 1j), (bottom, -1j)):
            for turn in (-0.9, 0.9, 0):
                foot = complex((n + 0.5) * step, y) + way * 8
                petal(draw, foot, way * rect(radius * (0.5 - abs(turn) / 7), turn), 0.2, turn / 4)


def rules(draw: ImageDraw, width: int, *heights: float) -> None:
    for y in heights:
        for each in (y - 7, y + 7):
            draw.line((0, each, width, each), 235, 5)


def lappets(draw: ImageDraw, width: int, foot: float, tip: float, count: int) -> None:
    step, reach = width / count, complex(0, tip - foot)
    for shift, share in ((0.5, 0.85), (0, 1)):
        for n in range(count + 1):
            at, wide = complex((n + shift) * step, foot), step / abs(reach) * 0.47
            draw.polygon(xy(blade(at, reach * share, wide)), 0)
            line(draw, blade(at, reach * share, wide), 5)
            petal(draw, at + reach * 0.08, reach * share * 0.78, wide * 0.85)


_KEY = (1j, 0, 0.8, 0.8 + 0.72j, 0.28 + 0.72j, 0.28 + 0.28j, 0.54 + 0.28j, 0.54 + 0.5j)


def fret(draw: ImageDraw, width: int, top: float, step: float) -> None:
    for n in range(int(width / step) + 1):
        line(draw, [complex(n * step, top) + step * each for each in (1 + 1j, *_KEY)], step / 10)


def round_fret(draw: ImageDraw, radius: float, step: float) -> None:
    for way in around(int(tau * radius / step)):
        key = [(radius + step * p.imag) * rect(1, step * p.real / radius) for p in (1 + 1j, *_KEY)]
        line(draw, [CENTRE + way * each for each in key], step / 9)


def rosette(outer: int) -> Picture:
    """A round design: a flower, a wreath of scrolls, and a fret at the rim."""
    mask, draw = blank()
    for way in around(8, pi / 8):
        tendril(draw, CENTRE + way * outer * 0.625, outer * 0.195, phase(way), 1)
    for way in around(8):
        for turn in (-0.9, 0.9, 0):
            petal(draw, CENTRE + way * outer * 0.85, -way * rect(outer * 0.11, turn), 0.2)
    flower(draw, CENTRE, outer * 0.35, 12)
    for share in (0.37, 0.39, 0.86, 0.975):
        draw.circle((MIDDLE, MIDDLE), outer * share, outline=255, width=7)
    round_fret(draw, outer * 0.88, outer * 0.068)
    return mask


def cracks(size: Size, cuts: int, width: int) -> Picture:
    """Cuts the largest piece in two, again and again, as ice and old glaze break."""
    mask, draw = blank(size)
    pieces = [[0j, complex(size[0], 0), complex(*size), complex(0, size[1])]]
    for _cut in range(cuts):
        pieces.sort(key=lambda piece: max(abs(a - b) for a in piece for b in piece))
        piece = pieces.pop()
        edges = list(zip(piece, piece[1:] + piece[:1], strict=True))
        longest = sorted(range(len(edges)), key=lambda n: -abs(edges[n][0] - edges[n][1]))
        first, last = sorted(longest[:2])
        a, b = (p + (q - p) * uniform(0.3, 0.7) for p, q in (edges[first], edges[last]))
        pieces.append([a, *piece[first + 1 : last + 1], b])
        pieces.append([b, *piece[last + 1 :], *piece[: first + 1], a])
        line(draw, [a, b], width)
    return mask
