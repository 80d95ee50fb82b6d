"""Makes small films, sounds and PDFs."""

import io
import wave

import av
import pikepdf
from PIL import Image


def film(path, codec="libx264", container="mp4", seconds=4, **options):
    with av.open(str(path), "w", container, options=options) as file:
        stream = file.add_stream(codec, rate=5, width=640, height=360, pix_fmt="yuv420p")
        for number in range(seconds * 5):
            picture = Image.new("RGB", (640, 360), (200, 10 * number, 40))
            file.mux(stream.encode(av.VideoFrame.from_image(picture)))
        file.mux(stream.encode())
    return path


def sound(seconds=1):
    with wave.open(written := io.BytesIO(), "wb") as file:
        file.setparams((1, 1, 8000, 0, "NONE", ""))
        file.writeframes(bytes(range(100, 150)) * 160 * seconds)
    return written.getvalue()


def document(size=(600, 800)):
    Image.new("RGB", size, "red").save(written := io.BytesIO(), "PDF")
    return written.getvalue()


def text_document(*pages):
    """A PDF with each page's lines as unseen text, as a scan has after OCR."""
    characters = dict.fromkeys("".join(pages).replace("\n", ""))
    codes = {each: f"{number:04x}" for number, each in enumerate(characters, 1)}
    pairs = (f"1 beginbfchar <{codes[c]}> <{c.encode('utf-16-be').hex()}> endbfchar" for c in codes)
    name, table = pikepdf.Name, pikepdf.Dictionary
    with pikepdf.new() as made:
        font = table(Type=name.Font, BaseFont=name.Unseen)
        glyphs = table({**font, "/Subtype": name.CIDFontType2, "/DW": 1000})
        font.Subtype, font.Encoding = name.Type0, name("/Identity-H")
        font.DescendantFonts, font.ToUnicode = [glyphs], made.make_stream(" ".join(pairs).encode())
        resources = made.make_indirect(table(Font=table(F=font)))
        for text in pages:
            page = made.add_blank_page()
            lines = (f"<{''.join(map(codes.get, line))}> Tj T*" for line in text.splitlines())
            page.Resources = resources
            drawn = f"BT 3 Tr /F 12 Tf 20 TL 50 700 Td {' '.join(lines)} ET"
            page.Contents = made.make_stream(drawn.encode())
        made.save(written := io.BytesIO(), deterministic_id=True)
    return written.getvalue()
