"""Grain, light and backdrops. A mask is an "L" picture that says how much of a colour is laid."""

import random
from collections.abc import Callable
from typing import Any

from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont, ImageMath, ImageOps

Picture = Image.Image
Size = tuple[int, int]

# Everything is drawn this large and then shrunk, which smooths its edges.
SIDE = 2000
SQUARE = (SIDE, SIDE)
MIDDLE = SIDE // 2
# The colour at a backdrop's edge, and at its middle.
SLATE = ("#15181c", "#4b525a")
UMBER = ("#17130f", "#4a4036")
LINEN = ("#bdb5a6", "#ece7dc")


def font(size: int) -> ImageFont.FreeTypeFont:
    """From Debian's fonts-noto-cjk. The fourth face has Taiwan's forms."""
    return ImageFont.truetype("NotoSerifCJK-Bold.ttc", size, index=3)


def blank(size: Size = SQUARE) -> tuple[Picture, ImageDraw.ImageDraw]:
    mask = Image.new("L", size)
    return mask, ImageDraw.Draw(mask)


def blurred(picture: Picture, radius: float) -> Picture:
    return picture.filter(ImageFilter.GaussianBlur(radius))


def faint(mask: Picture, share: float) -> Picture:
    return mask.point(lambda value: value * share)


def disc(radius: float) -> Picture:
    mask, draw = blank()
    draw.circle((MIDDLE, MIDDLE), radius, 255)
    return mask


def clouds(size: Size, cell: float, octaves: int = 4) -> Picture:
    """Noise whose largest blots are `cell` pixels wide."""
    made = Image.new("L", size)
    for octave in reversed(range(octaves)):
        across, down = (int(side * 2**octave / cell) + 2 for side in size)
        layer = Image.frombytes("L", (across, down), random.randbytes(across * down))
        layer = layer.resize(size, Image.Resampling.BICUBIC)
        made = layer if octave == octaves - 1 else Image.blend(made, layer, 0.5)
    return ImageOps.autocontrast(made)


def mottled(size: Size, dark: str, light: str, cell: float = 400, octaves: int = 6) -> Picture:
    return ImageOps.colorize(clouds(size, cell, octaves), dark, light)


def uneven(mask: Picture, share: float = 0.35, cell: float = 30) -> Picture:
    """As a brush leaves it, here heaped and there thin."""
    return ImageChops.multiply(mask, ImageOps.invert(faint(clouds(mask.size, cell, 3), share)))


def paper(size: Size, dark: str = "#e2d3b2", light: str = "#f3ead4") -> Picture:
    sheet = mottled(size, dark, light, 700, 5)
    fibres = clouds((size[0] // 6, size[1]), 3, 1).resize(size)
    sheet.paste("#8a7450", mask=faint(fibres, 0.07))
    return sheet


def _computed(formula: Callable[..., Any], **pictures: Picture) -> Picture:
    """Applies the formula to every pixel."""
    return ImageMath.lambda_eval(
        lambda given: formula(**{name: given[name] for name in pictures}), **pictures
    )


def _above_nought(value: Any) -> Any:
    return (value + abs(value)) * 0.5


def lit(colour: Picture, right: Picture, down: Picture, gloss: float, fill: float = 0.5) -> Picture:
    """Lights a surface from a window at the upper left. `right` and `down` are of its normals."""

    def shade(x: Any, y: Any) -> Any:
        z = _above_nought(1 - x * x - y * y) ** 0.5
        key = _above_nought(z * 0.76 - x * 0.48 - y * 0.44)
        return (fill + key * (1.02 - fill) + _above_nought(x) ** 4 * 0.13) * 255

    def shine(x: Any, y: Any) -> Any:
        window = 1 / (1 + abs((x + 0.42) / 0.085) ** 4 + abs((y + 0.26) / 0.24) ** 4)
        bloom = 1 / (1 + ((x + 0.36) * (x + 0.36) + (y + 0.3) * (y + 0.3)) * 22)
        rim = 1 / (1 + abs((x - 0.8) / 0.05) ** 2 + abs((y + 0.1) / 0.4) ** 4)
        return (window * 0.62 + bloom * bloom * 0.3 + rim * 0.2) * 255 * gloss

    shaded = ImageChops.multiply(
        colour, _computed(shade, x=right, y=down).convert("L").convert("RGB")
    )
    shaded.paste("#fffdf8", mask=_computed(shine, x=right, y=down).convert("L"))
    return shaded


def embossed(colour: Picture, height: Picture, depth: float, gloss: float) -> Picture:
    """Lights a relief, in which white stands highest."""

    def slope(x: int, y: int) -> Picture:
        before, after = (ImageChops.offset(height, x * n, y * n).convert("F") for n in (1, -1))
        return _computed(lambda a, b: (a - b) * depth / 255, a=before, b=after)

    def unit(a: Any, b: Any) -> Any:
        return a / (1 + a * a + b * b) ** 0.5

    right, down = slope(3, 0), slope(0, 3)
    return lit(
        colour, _computed(unit, a=right, b=down), _computed(unit, a=down, b=right), gloss, 0.42
    )


def backdrop(tones: tuple[str, str]) -> Picture:
    glow = Image.radial_gradient("L").resize(SQUARE, Image.Resampling.BICUBIC)
    glow = glow.point(lambda value: 255 / (1 + (value / 150) ** 2.4))
    return ImageOps.colorize(blurred(glow, 20), *tones)


def laid(thing: Picture, outline: Picture, tones: tuple[str, str]) -> Picture:
    """Seen from above, with its shadow."""
    scene = backdrop(tones)
    for reach, share in ((34, 0.45), (8, 0.5)):
        shadow = blurred(ImageChops.offset(outline, reach * 2 // 3, reach), reach)
        scene.paste("#0c0906", mask=faint(shadow, share))
    scene.paste(thing, mask=blurred(outline, 1))
    return scene


def marked(picture: Picture) -> Picture:
    """Says in a corner that it shows no real object."""
    size = picture.height // 58
    corner = (picture.width - size * 3 // 2, picture.height - size * 3 // 2)
    is_dark = picture.convert("L").crop((*corner, *picture.size)).resize((1, 1)).tobytes()[0] < 130
    ink, halo = ("#c4c0b8", "#24262a") if is_dark else ("#554d41", "#e4dccb")
    ImageDraw.Draw(picture).text(
        corner, "示範插圖 Illustration", ink, font(size), "rs", stroke_width=2, stroke_fill=halo
    )
    return picture
