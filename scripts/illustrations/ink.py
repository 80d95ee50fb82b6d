"""Mountains, bamboo and plum, as masks of ink."""

from cmath import rect
from itertools import pairwise
from math import pi, sin
from random import choice, gauss, random, uniform

from PIL import Image, ImageChops
from PIL.ImageDraw import Draw, ImageDraw

from scripts.illustrations.ornament import around, blade, dot, line, xy
from scripts.illustrations.surfaces import Picture, Size, blank, blurred, clouds, faint, uneven


def landscape(size: Size, scale: float = 1) -> Picture:
    """Ranges one before another, with mist between, then water and its shores."""
    (width, height), unit = size, size[1] / 1000 * scale
    ink, draw = blank(size)
    for foot, tall, tone in ((0.5, 330, 70), (0.6, 470, 130), (0.7, 430, 205), (0.79, 230, 245)):
        for _peak in range(int(width / unit / 85)):
            x = uniform(0, width)
            mass = 0.5 + 0.5 * sin(x / unit / 215 + (0.2 if tone > 100 else 2))
            if mass > 0.25 or tone < 100:
                rise = tall * unit * (0.3 + 0.8 * mass) * uniform(0.6, 1)
                _mountain(ink, complex(x, height * foot), rise, unit, tone)
    for _ripple in range(int(width / unit / 3)):
        at = complex(uniform(0, width), height * uniform(0.79, 0.98))
        line(draw, [at + complex(n * 4, sin(n)) * unit for n in range(12)], unit * 0.7, 45)
    for x in range(int(200 * unit), width, int(690 * unit)):
        _shore(ink, complex(x, height * uniform(0.92, 0.97)), unit)
        _boat(draw, complex(x + 390 * unit, height * uniform(0.82, 0.9)), unit)
        for _bird in range(7):
            at = complex(x + gauss(780, 45) * unit, height * gauss(0.2, 0.025))
            line(draw, [at - (6 + 3j) * unit, at, at + (6 - 4j) * unit], unit, 200)
    return blurred(ink, 0.7)


def _ridge(roughness: float) -> list[float]:
    heights = [0.0, uniform(0.4, 0.75), 1.0, uniform(0.4, 0.75), 0.0]
    for level in range(5):
        spread = roughness * 0.56**level
        pairs = pairwise(heights)
        heights = [h for a, b in pairs for h in (a, (a + b) / 2 + gauss(spread / 2, spread))] + [0]
    return heights


def _mountain(ink: Picture, foot: complex, rise: float, unit: float, tone: int) -> None:
    span = rise * uniform(0.7, 1.1) + 170 * unit
    size = (int(span), int(rise * 1.25))
    (body, draw), (outline, edge) = blank(size), blank(size)
    for fold in range(9 if tone > 100 else 1):
        share, heights = 1 - fold / 10.5, _ridge(0.07)
        wide = span * share * (0.8 if fold else 1)
        left = uniform(0.2, 0.8) * (span - wide)
        crest = [
            complex(left + wide * n / 128, size[1] - rise * share * h)
            for n, h in enumerate(heights)
        ]
        edge.polygon(xy(crest), 255)
        for drop in range(16):
            below = [point + 1j * drop * rise / 70 for point in crest]
            draw.polygon(xy(below), int(tone * (0.86 - drop * 0.038)))
        if tone > 100:
            _texture(draw, crest, unit, tone)
    mist = Image.linear_gradient("L").resize(size).point(lambda y: min(255, (255 - y) ** 1.5 / 3.6))
    corner = (int(foot.real - span / 2), int(foot.imag - size[1]))
    ink.paste(uneven(body, 0.3, 30 * unit), corner, ImageChops.multiply(blurred(outline, 1), mist))


def _texture(draw: ImageDraw, crest: list[complex], unit: float, tone: int) -> None:
    """The ridge line, hemp-fibre strokes down the slope, and dots of moss."""
    line(draw, crest, unit * 1.3, tone)
    for _stroke in range(46):
        n = int(uniform(8, 120))
        path = [crest[n] + 1j * uniform(2, 40) * unit]
        for _step in range(int(uniform(3, 9))):
            path.append(path[-1] + complex((n - 64) / 22 + gauss(0, 1.3), 6) * unit)
        line(draw, path, unit * 0.7, int(tone * uniform(0.6, 0.95)))
    for _clump in range(6):
        at = choice(crest)
        for _moss in range(6):
            dot(draw, at + complex(gauss(0, 5), gauss(2, 2)) * unit, unit * uniform(0.8, 2), tone)


def _shore(ink: Picture, at: complex, unit: float) -> None:
    draw = Draw(ink)
    for shift in (-90, 70, -10):
        _mountain(ink, at + (shift + 12j) * unit, uniform(55, 85) * unit, unit, 255)
    for shift in (-120, -85, -60, -25, 5):
        _pine(draw, at + (shift - 24j) * unit, uniform(75, 150) * unit)
    hut = at + (75 - 34j) * unit
    for post in (-15, -6, 6, 15):
        line(draw, [hut + post * unit, hut + (post - 24j) * unit], unit * 1.4, 240)
    line(draw, [hut - 20 * unit, hut + 20 * unit], unit * 2.5, 240)
    roof = (-29 - 27j, -12 - 30j, -45j, 12 - 30j, 29 - 27j, 18 - 22j, -18 - 22j)
    draw.polygon(xy([hut + each * unit for each in roof]), 225)


def _pine(draw: ImageDraw, foot: complex, tall: float) -> None:
    lean = uniform(-0.25, 0.25)
    trunk = [foot + tall * complex(lean * n / 12 + sin(n / 2) / 40, -n / 12) for n in range(13)]
    line(draw, trunk, tall / 38, 250)
    for n, fork in enumerate(trunk[5:]):
        bough = tall * complex((-1) ** n * (0.3 - n / 32), 0.03)
        line(draw, [fork, fork + bough], tall / 90, 250)
        for share in (0.25, 0.5, 0.75, 1):
            tuft = fork + bough * share + 1j * gauss(0, tall / 80)
            for needle in range(9):
                line(draw, [tuft, tuft + rect(tall / 17, -pi * needle / 8)], tall / 170, 245)


def _boat(draw: ImageDraw, at: complex, unit: float) -> None:
    def placed(*points: complex) -> list[complex]:
        return [at + each * unit for each in points]

    draw.polygon(xy(placed(-34 - 7j, -15 - 2j, 18 - 2j, 36 - 9j, 22 + 3j, -20 + 3j)), 235)
    draw.polygon(xy(placed(-6 - 8j, -3 - 52j, 14 - 60j, 21 - 32j, 19 - 9j)), 70)
    line(draw, placed(0, -62j), unit, 240)
    for batten in range(5):
        line(draw, placed(-5 - (9 + batten * 10) * 1j, 18 - (10 + batten * 11) * 1j), unit / 2, 200)
    dot(draw, at + (-22 - 15j) * unit, unit * 2.4, 240)
    line(draw, placed(-22 - 13j, -20 - 3j), unit * 4, 200)
    line(draw, placed(-20 - 10j, -44 + 9j), unit * 0.8, 220)


def bamboo(size: Size, feet: list[float]) -> Picture:
    """A stalk at each share of the width. The first are pale, and stand behind."""
    (ink, draw), unit = blank(size), size[1] / 1000
    for place, share in enumerate(feet):
        tone = int(70 + 185 * (place + 1) ** 1.5 / len(feet) ** 1.5)
        at, way, thick = complex(size[0] * share, size[1]), uniform(-1.7, -1.35), uniform(11, 20)
        for joint in range(8):
            reach, wide = rect(unit * uniform(125, 165), way), unit * thick * (1 - joint / 13)
            line(draw, [at + reach * 0.04, at + reach * 0.97], wide, int(tone * 0.8))
            at, way = at + reach, way + 0.025
            across = reach / abs(reach) * 1j * wide * 0.7
            draw.polygon(xy(blade(at - across, across * 2, 0.16)), tone)
            if joint > 1 and random() < 0.8:
                _spray(draw, at, (-1) ** joint, unit, tone)
    return blurred(uneven(ink, 0.22, 60), 1.2)


def _spray(draw: ImageDraw, at: complex, side: int, unit: float, tone: int) -> None:
    for turn in (0.6, 1.1):
        tip = at + rect(unit * uniform(60, 95), -pi / 2 + side * turn)
        line(draw, [at, tip], unit * 2.4, tone)
        for leaf in range(choice((3, 4))):
            way = pi / 2 - side * (leaf * 0.48 + uniform(-0.1, 0.2))
            reach = rect(unit * uniform(95, 160), way)
            draw.polygon(xy(blade(tip + reach * 0.05, reach, 0.075, side * 0.09)), tone)
        at = tip


def plum(size: Size, roots: list[tuple[complex, float]], unit: float) -> tuple[Picture, Picture]:
    """The boughs that grow from each root in its direction, and their blossom."""
    (wood, draw), (blossom, petals) = blank(size), blank(size)
    buds: list[complex] = []

    def grow(at: complex, way: float, thick: float, joints: int) -> None:
        for joint in range(joints):
            step = rect(unit * uniform(9, 15), way + (-1) ** joint * uniform(0.1, 0.45))
            for n in range(40):
                dot(draw, at + step * n / 40, thick * (1 - n / 200) * uniform(0.88, 1.08))
            at, thick = at + step, max(thick * 0.8, 2.5)
            if thick < unit * 1.1 and random() < 0.62:
                buds.append(at + complex(gauss(0, unit), gauss(0, unit)))
            if joints > 2 and joint < joints - 1:
                grow(
                    at, way + (-1) ** joint * uniform(0.6, 1), thick * 0.6, joints // 2 - joint // 4
                )

    for root, way in roots:
        grow(root, way, unit * 2.6, 8)
    for at in buds:
        _blossom(petals, at, unit * uniform(1.1, 1.5))
    bark = ImageChops.subtract(wood, faint(clouds(size, 26, 3), 0.35))
    return blurred(bark, 1), blurred(blossom, 1)


def _blossom(petals: ImageDraw, at: complex, radius: float) -> None:
    if random() < 0.3:
        dot(petals, at, radius * 0.8)
        return
    for way_out in around(5, random()):
        dot(petals, at + way_out * radius * 1.25, radius + 2, 150)
        dot(petals, at + way_out * radius * 1.25, radius - 1, int(uniform(215, 255)))
    dot(petals, at, radius * 0.7, 110)
    for way_out in around(9):
        line(petals, [at, at + way_out * radius * 1.2], 2, 60)
