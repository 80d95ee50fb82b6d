"""Writes MARC records. A field is its tag, its indicators and its subfields: `245 10$aTitle`."""

from xml.sax.saxutils import escape

LEADER = "00000nam  2200000   4500"


def iso2709(*fields, encoding="utf-8", leader=LEADER):
    """A field in bytes has its subfields' delimiters already."""
    directory = data = b""
    for field in fields:
        raw = field if isinstance(field, bytes) else field.replace("$", "\x1f").encode(encoding)
        body = raw[4:] + b"\x1e"
        directory += b"%s%04d%05d" % (raw[:3], len(body), len(data))
        data += body
    base = 25 + len(directory)
    start = f"{base + len(data) + 1:05}{leader[5:12]}{base:05}{leader[17:]}"
    return start.encode() + directory + b"\x1e" + data + b"\x1d"


def marcxml(*fields, leader=LEADER):
    parts = [f"<leader>{leader}</leader>"]
    for field in fields:
        tag, (start, *subfields) = field[:3], escape(field[4:]).split("$")
        within = "".join(f'<subfield code="{each[0]}">{each[1:]}</subfield>' for each in subfields)
        parts.append(
            f'<datafield tag="{tag}" ind1="{start[0]}" ind2="{start[1]}">{within}</datafield>'
            if subfields
            else f'<controlfield tag="{tag}">{start}</controlfield>'
        )
    return f'<record xmlns="http://www.loc.gov/MARC21/slim">{"".join(parts)}</record>'
