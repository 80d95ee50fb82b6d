"""Small scans and colour profiles, written byte by byte so that Pillow is not its own witness."""

import struct
import zlib

# Each primary's X, Y and Z under D50, and the gamma.
ADOBE_RGB = [(0.6097, 0.3111, 0.0195), (0.2053, 0.6257, 0.0609), (0.1492, 0.0632, 0.7446)], 2.2
PROPHOTO = [(0.7977, 0.2880, 0.0), (0.1352, 0.7119, 0.0), (0.0313, 0.0001, 0.8249)], 1.8
_D50 = (0.9642, 1.0, 0.8249)


def _fixed(*numbers):
    return b"".join(struct.pack(">i", round(number * 65536)) for number in numbers)


def _curve(gamma):
    return b"curv" + struct.pack(">4xIH2x", 1, round(gamma * 256))


def _profile(device, space, connection, tags):
    tags = {b"wtpt": b"XYZ \0\0\0\0" + _fixed(*_D50), **tags}
    start, table, body = 132 + 12 * len(tags), b"", b""
    for name, data in tags.items():
        table += name + struct.pack(">II", start + len(body), len(data))
        body += data
    head = struct.pack(">I4xI", start + len(body), 0x02100000) + device + space + connection
    head = (head + bytes(12) + b"acsp").ljust(68, b"\0") + _fixed(*_D50)
    return head.ljust(128, b"\0") + struct.pack(">I", len(tags)) + table + body


def rgb_profile(primaries, gamma):
    tags = {}
    for channel, primary in zip((b"r", b"g", b"b"), primaries, strict=True):
        tags[channel + b"XYZ"] = b"XYZ \0\0\0\0" + _fixed(*primary)
        tags[channel + b"TRC"] = _curve(gamma)
    return _profile(b"mntr", b"RGB ", b"XYZ ", tags)


def grey_profile(gamma):
    return _profile(b"mntr", b"GRAY", b"XYZ ", {b"kTRC": _curve(gamma)})


def cmyk_profile():
    """Of a press on which cyan ink alone prints as a neutral grey of L* 50."""
    corners = b"".join(bytes([{0: 255, 8: 128}.get(inks, 0), 128, 128]) for inks in range(16))
    straight = bytes(range(256))
    table = b"mft1\0\0\0\0\4\3\2\0" + _fixed(1, 0, 0, 0, 1, 0, 0, 0, 1)
    table += straight * 4 + corners + straight * 3
    return _profile(b"prtr", b"CMYK", b"Lab ", {b"A2B0": table})


def grey_tiff(levels, code, order="<", white_is_zero=False, deflate=False, more=()):
    """A band of 16 by 16 pixels for each level. `code` is one of struct's, or "12"."""
    line = [level for level in levels for _ in range(16)]
    if code == "12":
        bits, data = 12, bytes.fromhex("".join(f"{level:03x}" for level in line)) * 16
    else:
        bits, data = struct.calcsize(code) * 8, struct.pack(order + code * len(line), *line) * 16
    data = zlib.compress(data) if deflate else data
    data += bytes(len(data) % 2)
    tags = {256: len(line), 257: 16, 258: bits, 259: 8 if deflate else 1, 273: 8, 278: 16}
    tags |= {262: int(not white_is_zero), 279: len(data), **dict(more)}
    tags[339] = {"f": 3, "h": 2, "i": 2}.get(code, 1)
    entries = [struct.pack(f"{order}HHIH2x", tag, 3, 1, tags[tag]) for tag in sorted(tags)]
    head = (b"II" if order == "<" else b"MM") + struct.pack(f"{order}HI", 42, 8 + len(data))
    return head + data + struct.pack(f"{order}H", len(tags)) + b"".join(entries) + bytes(4)
