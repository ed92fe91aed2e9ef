"""From a TIFF's samples to colours."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from persurv_gui.map.backgrounds.tiff_raster import Raster
from persurv_gui.map.backgrounds.tiff_tags import Directory, Tag, TiffError, damaged

_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _CMYK, _YCBCR = 0, 1, 2, 3, 5, 6
_SURVEY_SIDE = 12


class Colours:
    """Samples of more than eight bits, such as satellite bands and heights, are stretched to fill the range."""

    def __init__(self, tags: Directory, smallest: Raster) -> None:
        self._smallest = smallest
        self._kind = tags.integer(Tag.PHOTOMETRIC, _BLACK_IS_ZERO)
        extras = tags.integers(Tag.EXTRA_SAMPLES)
        grey = 3 if smallest.samples >= 3 and self._kind == _BLACK_IS_ZERO else 1  # unlabelled bands are colours
        bands = {_WHITE_IS_ZERO: 1, _BLACK_IS_ZERO: grey, _RGB: 3, _PALETTE: 1, _CMYK: 4, _YCBCR: 3}.get(self._kind)
        if bands is None or smallest.samples < bands:
            raise TiffError("has a colour model that PerSurv cannot read. Export it as 8-bit RGB.")
        self._bands = bands
        self._has_alpha = smallest.samples == bands + 1 and extras[-1:] in ((1,), (2,))
        bits, dtype = smallest.codec.bits, smallest.codec.dtype
        self._range = (0.0, 2.0**bits - 1) if bits <= 8 and dtype.kind == "u" else None
        palette = np.array(tags.integers(Tag.COLOUR_MAP), np.int64)
        if self._kind == _PALETTE:
            if dtype.kind != "u" or len(palette) != 3 * 2**bits:
                raise damaged("its palette is not whole")
            self._palette = (palette >> (8 if palette.max() > 255 else 0)).astype(np.uint8).reshape(3, -1).T
        try:
            self._no_data: float | None = float(tags.text(Tag.NO_DATA))
        except ValueError:
            self._no_data = None

    def rgba(self, pixels: NDArray[Any], present: NDArray[np.bool_]) -> NDArray[np.uint8]:
        result = np.empty((*pixels.shape[:2], 4), np.uint8)
        bands = pixels[..., : self._bands]
        if self._kind == _PALETTE:
            result[..., :3] = self._palette[bands[..., 0]]
        elif self._kind == _CMYK:
            paper = 255 - self._levels(bands).astype(np.uint16)
            result[..., :3] = paper[..., :3] * paper[..., 3:] // 255
        else:
            result[..., :3] = 255 - self._levels(bands) if self._kind == _WHITE_IS_ZERO else self._levels(bands)
        alpha = pixels[..., -1] if self._has_alpha else np.uint8(255)
        result[..., 3] = (alpha if alpha.dtype == np.uint8 else (alpha > 0) * 255) * (present & self._has_data(bands))
        return result

    def _has_data(self, bands: NDArray[Any]) -> NDArray[np.bool_]:
        known = np.isfinite(bands).all(axis=-1) if bands.dtype.kind == "f" else np.ones(bands.shape[:2], bool)
        if self._no_data is not None:
            with np.errstate(over="ignore", invalid="ignore"):
                known &= (bands != self._no_data).any(axis=-1)
        return np.asarray(known)

    def _levels(self, bands: NDArray[Any]) -> NDArray[np.uint8]:
        if self._range is None:
            self._range = self._survey()
        if self._range == (0, 255) and bands.dtype == np.uint8:
            return bands
        low, high = self._range
        with np.errstate(all="ignore"):
            return np.asarray(np.nan_to_num((bands.astype(float) - low) / (high - low) * 255).clip(0, 255), np.uint8)

    def _survey(self) -> tuple[float, float]:
        """The range of all but the extremes, from a few points spread over the picture."""
        raster = self._smallest
        step = max(max(raster.width, raster.height) // _SURVEY_SIDE, 1)
        pixels, present = raster.read(range(0, raster.width, step), range(0, raster.height, step), lambda: True)
        bands = pixels[..., : self._bands]
        values = bands[present & self._has_data(bands) & (pixels[..., -1] > 0 if self._has_alpha else True)]
        with np.errstate(all="ignore"):
            low, high = np.percentile(values.astype(float), (1, 99)).tolist() if values.size else (0, 0)
        return (low, high) if high > low else (low - 1, low + 1)
