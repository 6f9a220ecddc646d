"""Pictures that users upload. Only the pixels are kept, and nothing of where or by whom one was taken."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import IO

from django.http import HttpResponse
from django.utils.translation import gettext
from PIL import Image, ImageOps

from apps.ui.refusals import Refused

MOST_PIXELS = 30_000_000
"""Once a JPEG has been scaled down in decoding, so that any camera's photo passes."""

Size = tuple[int, int]


def as_photo(file: IO[bytes], size: Size) -> bytes:
    """A JPEG that is cut to this size."""
    return _redrawn(file, size, ImageOps.fit, "JPEG")


def as_drawing(file: IO[bytes], size: Size) -> bytes:
    """A PNG of the whole picture, as large as fits in this size."""
    return _redrawn(file, size, _contained, "PNG")


def lasting_picture(content: bytes | memoryview, content_type: str) -> HttpResponse:
    """A new picture has a new address, so browsers may keep this one."""
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}
    return HttpResponse(bytes(content), content_type=content_type, headers=headers)


def _contained(image: Image.Image, size: Size) -> Image.Image:
    image.thumbnail(size)
    return image


def _redrawn(
    file: IO[bytes], size: Size, resize: Callable[[Image.Image, Size], Image.Image], format: str
) -> bytes:
    try:
        with Image.open(file, formats=("JPEG", "PNG", "WEBP", "GIF")) as image:
            image.draft(None, (2 * max(size),) * 2)
            if image.width * image.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            upright = resize(ImageOps.exif_transpose(image).convert("RGBA"), size)
    except Image.DecompressionBombError:
        raise Refused(gettext("This picture has too many pixels. Please use a smaller one.")) from None
    except (OSError, ValueError, SyntaxError):
        raise Refused(gettext("This file is no picture. Please use JPEG, PNG, WebP or GIF.")) from None
    plain, out = Image.new("RGB", upright.size, "white"), io.BytesIO()
    plain.paste(upright, mask=upright)
    plain.save(out, format, quality=82)
    return out.getvalue()
