"""Makes small films, sounds and PDFs."""

import io
import wave

import av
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
