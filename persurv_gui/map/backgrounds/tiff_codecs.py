"""Unpacking one strip or tile of a TIFF.

Pillow can decode only whole files, so each block is handed to it as a small TIFF of its own. Its wheel for
Windows has no Zstandard, so on every system that is taken from Python's own module, or its backport.
"""

import io
import struct
import sys
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from PIL.TiffImagePlugin import ImageFileDirectory_v2

from persurv_gui.map.backgrounds.tiff_bands import Model
from persurv_gui.map.backgrounds.tiff_tags import Directory, Tag, TiffError, damaged

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

UNCOMPRESSED = 1
_JPEG, _WEBP = 7, 50001
_FAX = (2, 3, 4)
_OF_BYTES = (5, 32773, 34925)  # LZW, PackBits, LZMA
_DECOMPRESSORS: dict[int, Callable[[], Any]] = {
    8: zlib.decompressobj,
    32946: zlib.decompressobj,
    50000: zstd.ZstdDecompressor,
}
_BAD_DATA = (OSError, ValueError, SyntaxError, struct.error, zlib.error, zstd.ZstdError)
_NOT_READ = {6: "old-style JPEG", 34712: "JPEG 2000", 34887: "LERC", 50002: "JPEG XL", 52546: "JPEG XL"}


class BlockCodec:
    """Turns a block's bytes into an array of rows, columns and samples."""

    def __init__(self, tags: Directory, width: int, samples: int) -> None:
        self._tags, self._width, self._samples = tags, width, samples
        self.compression = tags.integer(Tag.COMPRESSION, UNCOMPRESSED)
        self.bits = tags.integer(Tag.BITS, 1)
        kind = {1: "u", 2: "i", 3: "f", 4: "u"}.get(tags.integer(Tag.SAMPLE_FORMAT, 1))
        if self.compression not in (UNCOMPRESSED, _JPEG, _WEBP, *_DECOMPRESSORS, *_FAX, *_OF_BYTES):
            name = _NOT_READ.get(self.compression, f"method {self.compression}")
            raise TiffError(
                f"is compressed with {name}, which PerSurv cannot read. Export it with Deflate, LZW or JPEG."
            )
        sizes = (8,) if self.compression in (_JPEG, _WEBP) else (8, 16, 32, 64) if kind == "i" else (1, 2, 4, 8, 16, 32)
        unconverted = tags.integer(Tag.PHOTOMETRIC) == Model.YCBCR and self.compression != _JPEG
        if kind is None or unconverted or self.bits not in ((16, 32, 64) if kind == "f" else sizes):
            raise TiffError("stores its pixels in a way that PerSurv cannot read. Export it as 8-bit RGB.")
        self.dtype = np.dtype(f"{kind}{max(self.bits // 8, 1)}")
        self.row_bytes = (width * samples * self.bits + 7) // 8

    def decode(self, data: bytes, rows: int) -> NDArray[Any]:
        try:
            if self.compression in (_JPEG, _WEBP):
                return self._picture(data, rows)
            return self._samples_of(self._unpacked(data, rows))
        except (*_BAD_DATA, Image.DecompressionBombError):
            raise damaged("some of its pixels cannot be unpacked") from None

    def _picture(self, data: bytes, rows: int) -> NDArray[np.uint8]:
        if self.compression == _WEBP:
            with Image.open(io.BytesIO(data), formats=("WEBP",)) as picture:
                if picture.width != self._width or picture.height > max(rows, self._width) * 16:
                    raise ValueError
                pixels = np.asarray(picture.convert("RGBA"))[:rows, :, : self._samples]
        else:
            photometric = self._tags.integer(Tag.PHOTOMETRIC) if self._samples > 2 else 1
            if photometric == Model.BLACK_IS_ZERO and self._samples > 2:
                photometric = int(Model.RGB)  # which Pillow, too, passes through unchanged
            tags = {Tag.PHOTOMETRIC: photometric, Tag.SAMPLES: self._samples, Tag.BITS: (8,) * self._samples}
            if self._samples in (2, 4) and photometric != Model.CMYK:
                tags[Tag.EXTRA_SAMPLES] = 2
            if tables := self._tags.data(Tag.JPEG_TABLES):
                tags[Tag.JPEG_TABLES] = tables
            pixels = np.asarray(self._by_pillow(data, self._width, rows, tags))
        return pixels.reshape(rows, self._width, self._samples)

    def _unpacked(self, data: bytes, rows: int) -> NDArray[np.uint8]:
        size = rows * self.row_bytes
        if self.compression in _DECOMPRESSORS:
            data = _DECOMPRESSORS[self.compression]().decompress(data, size)
        elif self.compression in _OF_BYTES:
            data = self._by_pillow(data, self.row_bytes, rows, {Tag.PHOTOMETRIC: 1, Tag.BITS: 8}).tobytes()
        elif self.compression in _FAX:
            tags = {Tag.PHOTOMETRIC: 1, Tag.BITS: 1, Tag.FILL_ORDER: self._tags.integer(Tag.FILL_ORDER, 1)}
            tags[Tag.T4_OPTIONS] = self._tags.integer(Tag.T4_OPTIONS)
            data = self._by_pillow(data, self._width, rows, tags).tobytes()
        return np.frombuffer(data, np.uint8, size).reshape(rows, self.row_bytes)

    def _by_pillow(self, data: bytes, width: int, rows: int, tags: dict[Tag, Any]) -> Image.Image:
        directory = ImageFileDirectory_v2()
        layout = {Tag.WIDTH: width, Tag.HEIGHT: rows, Tag.ROWS_PER_STRIP: rows, Tag.COMPRESSION: self.compression}
        # Pillow counts the strip's offset from the end of the directory.
        for tag, value in (tags | layout | {Tag.STRIP_OFFSETS: 0, Tag.STRIP_BYTES: len(data)}).items():
            directory[int(tag)] = value
        return Image.open(io.BytesIO(b"II*\0\x08\0\0\0" + directory.tobytes(8) + data), formats=("TIFF",))

    def _samples_of(self, packed: NDArray[np.uint8]) -> NDArray[Any]:
        rows, count, size = len(packed), self._width * self._samples, self.dtype.itemsize
        shape = (rows, self._width, self._samples)
        if self.bits < 8:
            shifts = np.arange(8 - self.bits, -1, -self.bits, dtype=np.uint8)
            values = (packed[:, :, None] >> shifts) & (2**self.bits - 1)
            return np.reshape(values.reshape(rows, -1)[:, :count], shape)
        predictor = self._tags.integer(Tag.PREDICTOR, 1) if self.compression != UNCOMPRESSED else 1
        if predictor == 3:  # differences of bytes, with each row's most significant bytes first
            planes = packed.reshape(rows, -1, self._samples).cumsum(axis=1, dtype=np.uint8).reshape(rows, size, count)
            return planes.transpose(0, 2, 1).copy().view(self.dtype.newbyteorder(">")).reshape(shape)
        whole = packed.view(f"{'>' if self._tags.big_endian else '<'}u{size}").reshape(shape)
        whole = whole.cumsum(axis=1, dtype=f"u{size}") if predictor == 2 else whole.astype(f"u{size}", copy=False)
        return whole.view(self.dtype)
