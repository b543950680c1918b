"""Make the PDF's images smaller."""

import zlib

import pikepdf
from PIL import Image


def pack_images(pdf: pikepdf.Pdf) -> None:
    """On white and in 256 colours, the figures take a quarter of the room."""
    for stream in pdf.objects:
        if not isinstance(stream, pikepdf.Stream) or stream.get("/Subtype") != "/Image":
            continue
        if stream.Filter != "/FlateDecode" or stream.ColorSpace == "/DeviceGray":
            continue  # a photograph, or another image's opacity
        size = int(stream.Width), int(stream.Height)
        flat = Image.frombytes("RGB", size, stream.read_bytes())
        if "/SMask" in stream:
            opacity = Image.frombytes("L", size, stream.SMask.read_bytes())
            flat = Image.composite(flat, Image.new("RGB", size, "white"), opacity)
            del stream.SMask
        packed = flat.quantize(256, Image.Quantize.MAXCOVERAGE)
        palette = bytes(packed.getpalette() or [])
        stream.write(zlib.compress(packed.tobytes()), filter=pikepdf.Name.FlateDecode)
        stream.ColorSpace = [
            pikepdf.Name.Indexed,
            pikepdf.Name.DeviceRGB,
            len(palette) // 3 - 1,
            palette,
        ]
