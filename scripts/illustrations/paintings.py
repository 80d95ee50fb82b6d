"""Ink and colour on paper and silk."""

from cmath import rect
from math import pi

from PIL import Image, ImageChops, ImageDraw, ImageOps

from scripts.illustrations import ink, ornament
from scripts.illustrations import surfaces as s
from scripts.illustrations.ornament import line, xy
from scripts.illustrations.reliefs import impression
from scripts.illustrations.surfaces import SQUARE, Picture, Size

_INK = "#17181a"


def _signed(sheet: Picture, title: str, x: int, y: int, size: int = 70) -> Picture:
    draw = ImageDraw.Draw(sheet)
    for place, character in enumerate(title):
        draw.text((x, y + place * size * 1.15), character, "#2a2723", s.font(size))
    stamp = impression(600, "示範插圖").resize((size * 5 // 4,) * 2, Image.Resampling.LANCZOS)
    sheet.paste("#b5301e", (x - size // 8, int(y + (len(title) + 0.6) * size * 1.15)), stamp)
    return sheet


def _blue_and_green(size: Size, scale: float = 1) -> Picture:
    """Thin ink is ochre, and thicker ink is malachite and then azurite."""
    stops = Image.new("RGB", (7, 1))
    for place, colour in enumerate(
        ("#ffffff", "#e2dcc0", "#96bfa4", "#489c94", "#22709a", "#17456c", "#111c26")
    ):
        stops.paste(colour, (place, 0, place + 1, 1))
    wash = ink.landscape(size, scale)
    wash.putpalette(stops.resize((256, 1), Image.Resampling.BILINEAR, (0.5, 0, 6.5, 1)).tobytes())
    return ImageChops.multiply(s.paper(size, "#dfc795", "#f1e2bb"), wash.convert("RGB"))


def handscroll() -> list[Picture]:
    return [_signed(_blue_and_green((7200, 3000)), "松溪泛舟圖", 6900, 170, 100)]


def misty_peaks() -> list[Picture]:
    sheet = s.paper(SQUARE)
    sheet.paste(_INK, mask=ink.landscape(SQUARE))
    return [_signed(sheet, "雲山歸帆", 1780, 130)]


def bamboo_leaf() -> list[Picture]:
    sheet = s.paper(SQUARE)
    sheet.paste(_INK, mask=ink.bamboo(SQUARE, [0.55, 0.16, 0.42, 0.28]))
    return [_signed(sheet, "清風有節", 1780, 1250)]


def album_leaf(title: str) -> list[Picture]:
    sheet = s.paper(SQUARE, "#c9c2ac", "#ddd6c0")
    sheet.paste(_blue_and_green((1700, 1400)), (150, 300))
    return [_signed(sheet, title, 1700, 370)]


def album_cover() -> list[Picture]:
    cover = s.mottled(SQUARE, "#22364f", "#35506e", 120)
    cover.paste(s.paper((300, 1050)), (230, 160))
    return [_signed(cover, "溪山清賞冊", 315, 220, 130)]


def _folding_fan(leaf: Picture) -> Picture:
    pivot, folds = 1000 + 1480j, 36
    ways = [rect(1, -pi / 2 + (n / folds - 0.5) * 2.3) for n in range(folds + 1)]
    (outline, draw), (pleats, shade) = s.blank(), s.blank()
    face = Image.new("RGB", SQUARE, "#3a2112")
    for way in ways[::2]:
        rib = [pivot - way * 90, pivot + way * 600]
        line(draw, rib, 22)
        line(ImageDraw.Draw(face), rib, 15, "#96652f")
    edge = [pivot + way * (1000 + 9 * (n % 2)) for n, way in enumerate(ways)]
    inner = [pivot + way * 400 for way in ways]
    for n in range(folds):
        shade.polygon(xy([inner[n], edge[n], edge[n + 1], inner[n + 1]]), 40 if n % 2 else 4)
    leaf.paste("#3a2a14", mask=pleats)
    spread = pleats.point(lambda value: 255 * (value > 0))
    face.paste(leaf, mask=spread)
    outline.paste(255, mask=spread)
    for way in (ways[0], ways[-1]):
        for pen, colour in ((draw, "#ffffff"), (ImageDraw.Draw(face), "#58341a")):
            line(pen, [pivot - way * 95, pivot + way * 1005], 30, colour)
    ornament.dot(ImageDraw.Draw(face), pivot, 13, "#e6d3a3")
    return s.laid(face, outline, s.SLATE)


def landscape_fan() -> list[Picture]:
    leaf = s.paper(SQUARE)
    leaf.paste(_blue_and_green((2000, 900)), (0, 440))
    return [_folding_fan(leaf)]


def gold_fan() -> list[Picture]:
    leaf = s.mottled(SQUARE, "#c99c45", "#ecd085", 300)
    leaf.paste(_INK, (0, 400), ink.bamboo((2000, 950), [0.5, 0.42, 0.12, 0.34, 0.28, 0.2]))
    return [_folding_fan(_signed(leaf, "竹影", 1560, 800, 60))]


def round_fan() -> list[Picture]:
    silk = s.paper(SQUARE, "#dcc79c", "#f0e3c2")
    wood, blossom = ink.plum(SQUARE, [(330 + 1330j, -0.7)], 11.5)
    silk.paste("#241b15", mask=wood)
    silk.paste(
        ImageOps.colorize(blossom, "#f3dfa0", "#c22f3c"), mask=blossom.point(lambda v: v * 4)
    )
    _signed(silk, "暗香", 1400, 1130, 60)
    outline, draw = s.blank()
    draw.rounded_rectangle((978, 1500, 1022, 1930), 20, 255)
    draw.circle((1000, 880), 740, 255)
    (leaf, inner), face = s.blank(), s.mottled(SQUARE, "#4a2814", "#8a5a2c", 80, 3)
    inner.circle((1000, 880), 718, 255)
    face.paste(silk, mask=s.blurred(leaf, 1))
    return [s.laid(face, outline, s.UMBER)]


def pattern_book() -> list[Picture]:
    """The pages of a PDF."""
    borders, draw = s.blank()
    ornament.lappets(draw, 2000, 620, 300, 12)
    ornament.scroll(draw, 2000, 740, 1260, 4)
    ornament.fret(draw, 2000, 1400, 125)
    ornament.rules(draw, 2000, 640, 720, 1280, 1370, 1555)
    pages = []
    for design in (ornament.rosette(700), borders, ornament.cracks((1400, 1400), 80, 12)):
        page = s.paper(SQUARE)
        page.paste("#1d3478", ((2000 - design.width) // 2,) * 2, s.uneven(design))
        pages.append(page)
    _signed(pages[0], "紋樣譜", 1790, 110, 90)
    return pages
