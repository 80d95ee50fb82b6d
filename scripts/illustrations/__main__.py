"""Writes the illustrated sample project's pictures, sound and PDF.

python -m scripts.illustrations [KEY...]
"""

import random
import struct
import sys
import wave
from collections.abc import Callable
from functools import partial
from math import exp, sin, tau
from pathlib import Path

from PIL import Image

from scripts.illustrations import paintings, reliefs, vessels
from scripts.illustrations.surfaces import SIDE, Picture, marked

FOLDER = Path(__file__).parents[2] / "importers/samples/illustrated-objects/records"
# Each gives the views of the record with that key.
DRAWINGS: dict[str, Callable[[], list[Picture]]] = {
    "D01": vessels.lotus_vase,
    "D02": vessels.bamboo_vase,
    "D03": vessels.landscape_vase,
    "D04": vessels.plum_jar,
    "D05": vessels.celadon_vase,
    "D06": vessels.red_vase,
    "D07": reliefs.dish,
    "D08": reliefs.jade_disc,
    "D09": reliefs.jade_ring,
    "D10": reliefs.jade_earring,
    "D11": reliefs.carved_box,
    "D12": reliefs.gilt_tray,
    "D13": reliefs.seal,
    "D14": paintings.landscape_fan,
    "D15": paintings.gold_fan,
    "D16": paintings.round_fan,
    "D17": paintings.handscroll,
    "D18": paintings.misty_peaks,
    "D19": paintings.bamboo_leaf,
    "D20": reliefs.ice_window,
    "D21": reliefs.coin_window,
    "D22": reliefs.lotus_tile,
    "D23": reliefs.daisy_tile,
    "D24": vessels.bell,
    "D25": paintings.pattern_book,
    "D26": paintings.album_cover,
    "D27": partial(paintings.album_leaf, "春山"),
    "D28": partial(paintings.album_leaf, "夏溪"),
    "D29": partial(paintings.album_leaf, "秋江"),
}
_BELL, _BOOK = "D24", "D25"
_RATE = 8000
# Each overtone of the bell: its pitch in hertz, its strength, and the seconds in which it fades.
_OVERTONES = ((147, 0.2, 2), (148.6, 0.14, 2), (294, 0.2, 1.4), (351, 0.15, 1), (441, 0.1, 0.8),
              (592, 0.1, 0.5), (811, 0.06, 0.3), (1290, 0.04, 0.12))  # fmt: skip


def _finished(view: Picture, side: int) -> Picture:
    is_scroll = view.width > SIDE
    return marked(view if is_scroll else view.resize((side, side), Image.Resampling.LANCZOS))


def _ring(path: Path, seconds: int = 5) -> None:
    with wave.open(str(path), "wb") as sound:
        sound.setparams((1, 2, _RATE, 0, "NONE", ""))
        for frame in range(_RATE * seconds):
            t = frame / _RATE
            level = sum(loud * exp(-t / fade) * sin(tau * hz * t) for hz, loud, fade in _OVERTONES)
            sound.writeframesraw(
                struct.pack("<h", int(level * min(1, t * 300, seconds - t) * 32e3))
            )


def write(key: str) -> None:
    random.seed(key)
    views = DRAWINGS[key]()
    if key == _BOOK:
        first, *rest = (_finished(view, 800) for view in views)
        undated = {"creationDate": None, "modDate": None}
        first.save(FOLDER / f"{key}.pdf", save_all=True, append_images=rest, quality=55, **undated)
        return
    for place, view in enumerate(views, 1):
        quality = 55 if view.width > SIDE else 75
        _finished(view, 1200).save(FOLDER / f"{key}_{place}.webp", quality=quality)
    if key == _BELL:
        _ring(FOLDER / f"{key}.wav")


if __name__ == "__main__":
    for each in sys.argv[1:] or DRAWINGS:
        write(each)
