"""The firm's logo: checked, made small, and kept as text so that it travels in a saved study."""

import base64
import io
from functools import lru_cache

from data import InputError

FORMATS = ("PNG", "JPEG", "WEBP", "GIF")
MOST_BYTES = 2_000_000
MOST_PIXELS = 16_000_000
PRINTED_SIZE = (900, 240)  # pixels: sharp at the 6 × 1.6 cm that the report gives it


def read_logo(content: bytes) -> str:
    """A PNG in Base64, drawn afresh, so that nothing else in the file comes along."""
    from PIL import Image, ImageOps

    if len(content) > MOST_BYTES:
        size, most = f"{len(content) / 1e6:,.1f}", f"{MOST_BYTES / 1e6:g}"
        raise InputError(f"This logo takes {size} MB, and the most is {most} MB. Save a smaller copy.")
    too_large = f"This logo has more than {MOST_PIXELS // 10**6} million pixels. Save a smaller copy."
    try:
        with Image.open(io.BytesIO(content), formats=FORMATS) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise InputError(too_large)
            image = ImageOps.exif_transpose(opened).convert("RGBA")
    except InputError:
        raise
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        raise InputError(too_large) from error
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise InputError("This logo is damaged, or is not a PNG, JPEG, WebP or GIF image. Save it as a PNG.") from error
    image.thumbnail(PRINTED_SIZE)
    image.info.clear()
    drawn = io.BytesIO()
    image.save(drawn, "PNG")
    return base64.b64encode(drawn.getvalue()).decode()


@lru_cache(maxsize=4)
def logo_image(logo: str) -> bytes:
    """The PNG of a kept logo. It is checked again, since a saved study can be edited."""
    try:
        content = base64.b64decode(logo, validate=True)
    except ValueError as error:
        raise InputError("The logo is damaged.") from error
    return base64.b64decode(read_logo(content))
