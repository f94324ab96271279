"""Draw an uploaded photo afresh, so that nothing but its pixels is ever shown."""

import io
import warnings

import numpy as np
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from dogbone.errors import InputError

__all__ = ["MOST_PIXELS", "redrawn"]

MOST_PIXELS = 64_000_000
_FORMATS = ("JPEG", "PNG", "TIFF", "BMP", "GIF", "WEBP")  # none of these is read by running a program


def redrawn(content: bytes, side: int = 1600, as_format: str = "JPEG") -> bytes | None:
    """At most `side` pixels long. None if the file is no picture, or is damaged."""
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(content), formats=_FORMATS) as image,
        ):
            if image.width * image.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            image.draft(None, (side, side))
            small = _eight_bits(image)
            small.thumbnail((side, side))
            small = ImageOps.exif_transpose(small).convert("RGBA")
    except Image.DecompressionBombError as error:
        message = _("A picture may have {most} million pixels. Scale this one down, or put it in a ZIP file.")
        raise InputError(message.format(most=MOST_PIXELS // 10**6), "too_large") from error
    except (OSError, ValueError, SyntaxError, EOFError):
        return None
    paper, out = Image.new("RGB", small.size, "white"), io.BytesIO()
    paper.paste(small, mask=small)
    paper.save(out, as_format, quality=88)
    return out.getvalue()


def _eight_bits(image: Image.Image) -> Image.Image:
    """An electron microscope's 16 bits would be clipped to white, and a palette scales badly."""
    if image.mode in ("1", "P"):
        return image.convert("RGBA")
    if image.mode[0] not in "IF":
        return image
    step = max(1, max(image.size) // 3200)
    values = np.nan_to_num(np.asarray(image)[::step, ::step].astype(float), posinf=0, neginf=0)
    return Image.fromarray(np.uint8(255 * (values - values.min()) / (np.ptp(values) or 1)))
