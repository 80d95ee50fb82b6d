"""Carved and moulded things, seen from straight above."""

from cmath import rect
from itertools import product
from math import pi, sqrt

from PIL import Image, ImageChops, ImageDraw, ImageOps

from scripts.illustrations import ink, ornament
from scripts.illustrations import surfaces as s
from scripts.illustrations.ornament import CENTRE, around, blade, dot, line, xy
from scripts.illustrations.surfaces import MIDDLE, SIDE, SQUARE, Picture
from scripts.illustrations.vessels import in_cobalt


def _rounded(outline: Picture, radius: float) -> Picture:
    """The height of a slab whose edges are rubbed round."""
    return s.blurred(outline, radius).point(lambda v: 255 * sqrt(max(0, v - 110) / 145))


def _jade(outline: Picture, carving: Picture, dark: str, light: str, stain: float) -> Picture:
    stone = s.mottled(SQUARE, dark, light, 520, 7)
    veins = s.clouds(SQUARE, 600, 7).point(lambda value: max(0, value - 150) * stain)
    stone.paste("#8a5422", mask=veins)
    # Light comes through where the stone is thin.
    stone.paste(light, mask=s.faint(ImageOps.invert(s.blurred(outline, 40)), 0.9))
    height = Image.blend(_rounded(outline, 24), s.blurred(carving, 6), 0.33)
    return s.laid(s.embossed(stone, s.blurred(height, 2), 9, 0.85), outline, s.SLATE)


def _grains(inner: int, outer: int, *, curled: bool) -> Picture:
    carving, draw = s.blank()
    for row, column in product(range(-14, 15), repeat=2):
        at = (column + row * rect(1, pi / 3)) * 84
        if inner + 62 < abs(at) < outer - 62 and curled:
            curl = [rect(4 + n * 1.15, row + column * 2 + n * 0.36) for n in range(25)]
            line(draw, [CENTRE + at + each for each in curl], 12)
        elif inner + 62 < abs(at) < outer - 62:
            dot(draw, CENTRE + at, 22)
    for radius in (inner + 36, outer - 26):
        draw.circle((MIDDLE, MIDDLE), radius, outline=255, width=12)
    return carving


def jade_disc() -> list[Picture]:
    outline = ImageChops.subtract(s.disc(760), s.disc(190))
    front = _jade(outline, _grains(200, 750, curled=False), "#47765a", "#b9d2a4", 2)
    back = _jade(outline, _grains(200, 750, curled=True), "#47765a", "#b9d2a4", 1.5)
    return [front, back, front.crop((800, 200, 1800, 1200))]


def jade_ring() -> list[Picture]:
    outline = ImageChops.subtract(s.disc(720), s.disc(340))
    return [_jade(outline, _grains(345, 715, curled=True), "#cfc9a2", "#fffbe8", 2.2)]


def jade_earring() -> list[Picture]:
    outline, draw = s.blank()
    dot(draw, CENTRE, 610)
    for way in around(4, pi / 4):
        knob = (560 - 80j, 760 - 105j, 790, 760 + 105j, 560 + 80j)
        draw.polygon(xy([CENTRE + way * each for each in knob]), 255)
    dot(draw, CENTRE, 290, 0)
    draw.rectangle((MIDDLE - 26, MIDDLE, MIDDLE + 26, SIDE), 0)
    outline = s.blurred(outline, 16).point(lambda value: 255 * (value > 127))
    return [_jade(outline, s.blurred(outline, 60), "#1f5a40", "#8fc394", 0.4)]


def dish() -> list[Picture]:
    outline = s.disc(820)
    well = ImageChops.subtract(_rounded(outline, 12), s.faint(s.blurred(s.disc(690), 36), 0.9))
    face = s.embossed(in_cobalt(ornament.rosette(810)), s.blurred(well, 3), 9, 1)
    scene = s.laid(face.point(lambda value: value * 1.1), outline, s.UMBER)
    return [scene, scene.crop((500, 150, 1600, 1250))]


def carved_box() -> list[Picture]:
    outline, design = s.disc(790), ornament.rosette(775)
    lacquer = ImageOps.colorize(s.blurred(design, 3), "#5c0d0a", "#d8402a", "#c2301f", midpoint=110)
    height = Image.blend(_rounded(outline, 20), s.blurred(design, 4), 0.45)
    scene = s.laid(s.embossed(lacquer, height, 5, 0.55), outline, s.LINEN)
    return [scene, scene.crop((550, 550, 1450, 1450))]


def gilt_tray() -> list[Picture]:
    outline, draw = s.blank()
    for way in [0j, *around(8, pi / 8)]:
        dot(draw, CENTRE + way * 500, 330)
    dot(draw, CENTRE, 600)
    inside = s.blurred(outline, 40)
    gold, face = s.mottled(SQUARE, "#b98a35", "#ffe29a", 300), Image.new("RGB", SQUARE, "#17110f")
    wood, blossom = ink.plum(SQUARE, [(480 + 1520j, -0.85)], 11.5)
    face.paste(gold, mask=wood)
    face.paste(s.mottled(SQUARE, "#bfe6e0", "#ffe9f0", 60, 2), mask=blossom)
    face.paste("#8e1d14", mask=inside.point(lambda value: 255 * (value < 238)))
    face.paste(gold, mask=inside.point(lambda value: 255 * (232 < value < 241 or value < 155)))
    return [s.laid(s.embossed(face, s.blurred(_rounded(outline, 30), 3), 9, 0.7), outline, s.LINEN)]


def _legend(side: int, text: str) -> Picture:
    """Four characters that fill a square, read down from the right."""
    mask, half = Image.new("L", (side, side)), int(side * 0.42)
    for character, (column, row) in zip(text, ((1, 0), (1, 1), (0, 0), (0, 1)), strict=True):
        glyph, draw = s.blank((700, 700))
        draw.text((350, 350), character, 255, s.font(500), "mm", stroke_width=5)
        corner = (int(side * (0.07 + 0.44 * column)), int(side * (0.07 + 0.44 * row)))
        mask.paste(glyph.crop(glyph.getbbox()).resize((half, half)), corner)
    return mask


def impression(side: int, text: str) -> Picture:
    """White characters in worn vermilion."""
    block, draw = s.blank((side, side))
    draw.rounded_rectangle((side / 70, side / 70, side * 0.985, side * 0.985), side / 22, 255)
    cut = s.blurred(ImageChops.subtract(block, _legend(side, text)), side / 130)
    worn = ImageChops.subtract(cut, s.faint(s.clouds(cut.size, side / 25), 0.5))
    return s.uneven(worn.point(lambda value: (value - 70) * 6), 0.25, side / 12)


def seal() -> list[Picture]:
    outline, draw = s.blank()
    draw.rounded_rectangle((400, 400, 1600, 1600), 70, 255)
    cut = Image.new("L", SQUARE)
    cut.paste(ImageOps.mirror(_legend(1140, "示範之印")), (430, 430))
    stone = s.mottled(SQUARE, "#c9862c", "#f6d488")
    paste = ImageChops.subtract(_rounded(outline, 26), cut)
    stone.paste("#b92c1a", mask=s.uneven(paste, 0.4, 160))
    height = ImageChops.subtract(_rounded(outline, 22), s.faint(s.blurred(cut, 7), 0.6))
    sheet = s.paper(SQUARE)
    sheet.paste("#bb2d1b", (400, 400), impression(1200, "示範之印"))
    return [sheet, s.laid(s.embossed(stone, height, 7, 0.5), outline, s.SLATE)]


def _window(bars: Picture, opening: Picture, frame: Picture, dark: str, light: str) -> Picture:
    wood = ImageChops.lighter(ImageChops.darker(bars, opening), ImageChops.subtract(frame, opening))
    grain = s.clouds((SIDE, 120), 14, 2).resize(SQUARE, Image.Resampling.BICUBIC)
    face = s.embossed(ImageOps.colorize(grain, dark, light), _rounded(wood, 7), 3, 0.3)
    scene = s.laid(face, frame, s.LINEN)
    pane = s.backdrop(("#d9ad62", "#fff6dc"))
    pane.paste("#5d6b3c", mask=s.faint(s.blurred(ink.bamboo(SQUARE, [0.7, 0.3]), 9), 0.5))
    pane.paste("#4a2c10", mask=s.faint(s.blurred(ImageChops.offset(wood, 10, 14), 10), 0.5))
    scene.paste(pane, mask=s.blurred(ImageChops.subtract(opening, wood), 1))
    return scene


def ice_window() -> list[Picture]:
    return [
        _window(ornament.cracks(SQUARE, 120, 26), s.disc(740), s.disc(820), "#4a2615", "#74422a")
    ]


def coin_window() -> list[Picture]:
    (bars, draw), (opening, inner), (frame, outer) = s.blank(), s.blank(), s.blank()
    for row, column in product(range(-5, 6), repeat=2):
        if (row + column) % 2 == 0:
            draw.circle((MIDDLE + column * 180, MIDDLE + row * 180), 192, outline=255, width=24)
    inner.regular_polygon((MIDDLE, MIDDLE, 780), 8, fill=255)
    outer.regular_polygon((MIDDLE, MIDDLE, 870), 8, fill=255)
    return [_window(bars, opening, frame, "#1c5450", "#327a70")]


def _tile(petals: int, ground: str, bloom: str, heart: str, leaf: str, corner: str) -> Picture:
    """Raised lines of clay keep the glazes apart."""
    glaze, (ridges, ridge) = Image.new("RGB", SQUARE, ground), s.blank()
    brush = ImageDraw.Draw(glaze)

    def cell(points: list[complex], colour: str) -> None:
        brush.polygon(xy(points), colour)
        ridge.polygon(xy(points), 0)
        line(ridge, points + points[:2], 13)

    for way in around(4, pi / 4):
        tip = CENTRE + way * 1075
        for radius, colour in ((400, corner), (330, "#f7f0dc")):
            cell([tip + each * radius for each in around(60)], colour)
        for turn in (-0.55, 0.55, 0):
            cell(blade(tip, -way * rect(310, turn), 0.2), bloom if turn else heart)
    lobes = [CENTRE + each * (610 + 130 * abs((each**2).real)) for each in around(160)]
    cell(lobes, corner)
    cell([CENTRE + (each - CENTRE) * 0.93 for each in lobes], "#f7f0dc")
    for way, turn in product(around(4), (-0.42, 0.42, 0)):
        cell(blade(CENTRE + way * 280, way * rect(380 - abs(turn) * 150, turn * 1.5), 0.2), leaf)
    for ring, (reach, colour) in enumerate(((440, bloom), (320, "#f6d9cf"), (200, bloom))):
        for way in around(petals, ring * pi / petals + pi / 4):
            cell(blade(CENTRE, way * reach, 2.4 / petals), colour)
    cell([CENTRE + each * 75 for each in around(40)], heart)
    glaze = ImageChops.multiply(glaze, s.mottled(SQUARE, "#d8d8d0", "#ffffff", 150, 3))
    glaze.paste("#fffaf0", mask=s.faint(s.blurred(ridges, 14), 0.9))
    glaze.paste("#6b5a3c", mask=s.faint(ornament.cracks(SQUARE, 700, 2), 0.16))
    outline, draw = s.blank()
    draw.rounded_rectangle((230, 230, 1770, 1770), 22, 255)
    height = Image.blend(_rounded(outline, 14), s.blurred(ridges, 6), 0.4)
    face = s.embossed(glaze, height, 6, 1).point(lambda value: value * 1.14)
    return s.laid(face, outline, s.UMBER)


def lotus_tile() -> list[Picture]:
    return [_tile(8, "#2f8f86", "#d9546a", "#ecb836", "#3f8a45", "#ecb836")]


def daisy_tile() -> list[Picture]:
    return [_tile(16, "#2b4c9b", "#e9a72c", "#b8402c", "#3c8a68", "#7db8c4")]
