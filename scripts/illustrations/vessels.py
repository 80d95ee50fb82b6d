"""Things turned on a wheel, standing and seen from a little above."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import asin, hypot, pi, sqrt

from PIL import Image, ImageChops, ImageDraw, ImageOps

from scripts.illustrations import ink, ornament
from scripts.illustrations import surfaces as s
from scripts.illustrations.surfaces import MIDDLE, SIDE, Picture

# A profile has the radius at each height, from the mouth down.
Profile = Sequence[tuple[int, int]]
MEIPING = ((230, 135), (265, 105), (345, 105), (375, 300), (520, 455), (760, 470), (1150, 340),
           (1520, 245), (1740, 255))  # fmt: skip
PEAR = ((230, 215), (300, 125), (480, 88), (720, 135), (980, 340), (1250, 490), (1500, 450),
        (1660, 250), (1680, 235), (1740, 240))  # fmt: skip
GLOBE = ((230, 160), (300, 145), (690, 150), (760, 330), (930, 500), (1200, 570), (1470, 500),
         (1650, 350), (1730, 250))  # fmt: skip
JAR = ((430, 255), (520, 250), (560, 420), (720, 570), (1000, 610), (1350, 520), (1640, 370))
GALL = ((230, 105), (300, 92), (650, 95), (900, 190), (1150, 390), (1400, 450), (1600, 350),
        (1680, 225), (1740, 220))  # fmt: skip
BALUSTER = ((230, 225), (310, 160), (470, 150), (590, 340), (780, 420), (1100, 350), (1500, 225),
            (1740, 265))  # fmt: skip
BELL = ((480, 60), (500, 250), (640, 385), (900, 420), (1300, 445), (1520, 500), (1620, 570))
# The decoration, unrolled. Half of it faces the viewer.
WIDTH = 2700
SKIN = (WIDTH, SIDE)
_TILT = 0.13


def _radii(profile: Profile) -> list[float]:
    radii = [float(profile[0][1])] * profile[0][0]
    for (top, first), (bottom, last) in pairwise(profile):
        radii += [first + (last - first) * n / (bottom - top) for n in range(bottom - top)]
    radii += [radii[-1]] * (SIDE + 1 - len(radii))
    for _pass in range(4):
        # A wide body is smoothed over a longer stretch than a neck.
        reaches = [min(int(radius**2 / 2600) + 10, 70) for radius in radii]
        spans = [radii[max(0, y - reach) : y + reach + 1] for y, reach in enumerate(reaches)]
        radii = [sum(span) / len(span) for span in spans]
    return radii


def _column(values: Sequence[float]) -> Picture:
    column = Image.new("F", (1, SIDE))
    column.putdata(values[:SIDE])
    return column.resize(s.SQUARE, Image.Resampling.NEAREST)


def _wrapped(skin: Picture, radii: list[float]) -> Picture:
    def source(x: int, y: int) -> tuple[float, float]:
        side = max(-1.0, min(1.0, (x - MIDDLE) / radii[y]))
        return WIDTH * (0.5 + asin(side) / pi / 2), y - _TILT * radii[y] * sqrt(1 - side * side)

    mesh = [
        ((x, y, x + 8, y + 8), (*source(x, y), *source(x, y + 8), *source(x + 8, y + 8),
                                *source(x + 8, y)))
        for y in range(160, SIDE - 120, 8)
        for x in range(MIDDLE - int(radii[y]) // 8 * 8 - 56, MIDDLE + int(radii[y]) + 56, 8)
    ]  # fmt: skip
    return skin.transform(s.SQUARE, Image.Transform.MESH, mesh, Image.Resampling.BILINEAR)


def _normals(radii: list[float]) -> tuple[Picture, Picture]:
    right, down = Image.new("F", s.SQUARE), Image.new("F", s.SQUARE)
    ramp = Image.new("F", (SIDE, 1))
    ramp.putdata([x - MIDDLE for x in range(SIDE)])
    for y in range(SIDE):
        slope = (radii[min(y + 6, SIDE)] - radii[max(y - 6, 0)]) / 12
        across = 1 / radii[y] / hypot(1, slope)
        right.paste(ramp.point(_times(across)), (0, y))
        down.paste(-slope / hypot(1, slope), (0, y, SIDE, y + 1))
    return right, down


def _times(factor: float) -> Callable[[float], float]:
    return lambda value: value * factor


def _ring(y: float, radius: float) -> tuple[float, float, float, float]:
    return MIDDLE - radius, y - radius * _TILT, MIDDLE + radius, y + radius * _TILT


def turned(skin: Picture, profile: Profile, tones: tuple[str, str], gloss: float = 1) -> Picture:
    radii, top, bottom = _radii(profile), profile[0][0], profile[-1][0]
    outline, draw = s.blank()
    side = [(radii[y], y) for y in range(top, bottom)]
    draw.polygon([(MIDDLE + r, y) for r, y in side] + [(MIDDLE - r, y) for r, y in side[::-1]], 255)
    draw.ellipse(_ring(bottom, radii[bottom]), 255)
    scene = s.backdrop(tones)
    for shift, spread, blur, share in ((70, 1.35, 50, 0.5), (10, 1.06, 12, 0.85)):
        shadow, pen = s.blank()
        pen.ellipse(_ring(bottom + 10, radii[bottom] * spread), int(255 * share))
        scene.paste("#080604", mask=s.blurred(ImageChops.offset(shadow, shift, 0), blur))
    ImageDraw.Draw(scene).ellipse(_ring(bottom + 9, radii[bottom] - 7), "#8f7657")
    scene.paste(s.lit(_wrapped(skin, radii), *_normals(radii), gloss), mask=s.blurred(outline, 1))
    _mouth(scene, skin.resize((1, SIDE)).crop((0, top - 9, 1, top - 8)), top, radii[top])
    return scene


def _mouth(scene: Picture, glaze: Picture, top: int, radius: float) -> None:
    lip, draw = s.blank()
    draw.ellipse(_ring(top, radius + 3), 255)
    scene.paste(glaze.resize(s.SQUARE), mask=s.blurred(lip, 1))
    hollow, draw = s.blank()
    draw.ellipse(_ring(top - 1, radius - 22), 255)
    depth = _column([min(220, max(70, 150 - (y - MIDDLE) * 90 / radius)) for y in range(SIDE)])
    depth = depth.convert("L").transpose(Image.Transpose.TRANSPOSE)
    scene.paste("#14120f", mask=ImageChops.multiply(s.blurred(hollow, 2), depth))


def in_cobalt(design: Picture) -> Picture:
    """The blue bleeds a little into the glaze."""
    design = Image.blend(s.blurred(design, 1.2), s.blurred(design, 5), 0.22)
    return ImageOps.colorize(s.uneven(design, 0.3, 22), "#f3f6f3", "#0d1d5e", "#4a6cb8")


def lotus_vase() -> list[Picture]:
    design, draw = s.blank(SKIN)
    ornament.lappets(draw, WIDTH, 365, 560, 18)
    ornament.fret(draw, WIDTH, 605, 54)
    ornament.scroll(draw, WIDTH, 700, 1240, 6)
    ornament.fret(draw, WIDTH, 1280, 54)
    ornament.lappets(draw, WIDTH, 1700, 1385, 12)
    ornament.rules(draw, WIDTH, 275, 355, 580, 685, 1255, 1360, 1705)
    skin = in_cobalt(design)
    front, side = (turned(ImageChops.offset(skin, x, 0), MEIPING, s.SLATE) for x in (0, 225))
    return [front, side, front.crop((450, 380, 1550, 1480))]


def bamboo_vase() -> list[Picture]:
    design, draw = s.blank(SKIN)
    design.paste(ink.bamboo((WIDTH, 640), [n * 0.381 % 1 for n in range(17)]), (0, 880))
    ornament.lappets(draw, WIDTH, 770, 340, 8)
    ornament.fret(draw, WIDTH, 800, 54)
    ornament.lappets(draw, WIDTH, 1670, 1540, 22)
    ornament.rules(draw, WIDTH, 255, 778, 876, 1525, 1700)
    skin = in_cobalt(design)
    return [turned(ImageChops.offset(skin, x, 0), PEAR, s.UMBER) for x in (0, 900)]


def landscape_vase() -> list[Picture]:
    design, draw = s.blank(SKIN)
    design.paste(ink.landscape((WIDTH, 760), 1.25).point(lambda ink: ink * 1.35), (0, 820))
    ornament.fret(draw, WIDTH, 270, 90)
    ornament.lappets(draw, WIDTH, 690, 400, 10)
    ornament.lappets(draw, WIDTH, 715, 810, 30)
    ornament.lappets(draw, WIDTH, 1720, 1600, 22)
    ornament.rules(draw, WIDTH, 248, 382, 700, 1588)
    skin = in_cobalt(design)
    return [turned(ImageChops.offset(skin, x, 0), GLOBE, s.SLATE) for x in (0, 800)]


def plum_jar() -> list[Picture]:
    roots = [(complex(x, 1560), way) for x, way in ((1050, -1.3), (1750, -1.8), (500, -1.4))]
    wood, blossom = ink.plum(SKIN, roots, 12)
    design = ImageChops.lighter(
        s.faint(ornament.cracks(SKIN, 900, 4), 1), Image.new("L", SKIN, 205)
    )
    design.paste(20, mask=ImageChops.lighter(wood, blossom))
    draw = ImageDraw.Draw(design)
    draw.rectangle((0, 0, WIDTH, 540), 0)
    draw.rectangle((0, 1580, WIDTH, SIDE), 0)
    ornament.fret(draw, WIDTH, 458, 60)
    ornament.rules(draw, WIDTH, 1605)
    return [turned(in_cobalt(design), JAR, s.LINEN)]


def celadon_vase() -> list[Picture]:
    skin = s.mottled(SKIN, "#93b5a6", "#b4d0c2")
    skin.paste("#8a7c4c", mask=s.uneven(s.faint(ornament.cracks(SKIN, 2600, 2), 0.5), 0.8, 120))
    skin.paste("#33403a", mask=s.uneven(s.faint(ornament.cracks(SKIN, 260, 4), 0.8), 0.7, 160))
    return [turned(skin, GALL, s.UMBER, 0.7)]


def red_vase() -> list[Picture]:
    runs = s.clouds((WIDTH, 160), 60, 4).resize(SKIN, Image.Resampling.BICUBIC)
    skin = ImageOps.colorize(runs, "#7d0f16", "#ad2420")
    thin = _column([max(0, min(255, (330 - y) * 3)) for y in range(SIDE)])
    skin.paste("#eee9dc", mask=thin.convert("L").resize(SKIN))
    return [turned(skin, BALUSTER, s.LINEN)]


def bell() -> list[Picture]:
    relief, draw = s.blank(SKIN)
    ornament.lappets(draw, WIDTH, 490, 660, 20)
    for x in range(0, WIDTH, 90):
        for y in (760, 850, 940):
            ornament.dot(draw, complex(x, y), 24)
    ornament.scroll(draw, WIDTH, 1030, 1400, 8)
    ornament.fret(draw, WIDTH, 1450, 75)
    ornament.rules(draw, WIDTH, 690, 1010, 1420, 1560)
    metal = s.mottled(SKIN, "#4f9483", "#a07c42", 300, 7)
    scene = turned(s.embossed(metal, s.blurred(relief, 4), 2.2, 0.5), BELL, s.LINEN, 0.3)
    loop, draw = s.blank()
    draw.arc((870, 270, 1130, 600), 160, 20, 255, 56)
    scene.paste(s.embossed(metal.crop((0, 0, *s.SQUARE)), s.blurred(loop, 14), 9, 0.4), mask=loop)
    return [scene]
