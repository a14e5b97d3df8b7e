"""The firm's logo: checked, made small, and kept as text so that it travels in a saved study."""

import base64
import io
from functools import lru_cache

import numpy as np

from data import InputError

FORMATS = ("PNG", "JPEG", "WEBP", "GIF")
MOST_BYTES = 2_000_000
MOST_PIXELS = 16_000_000
PRINTED_SIZE = (900, 240)  # pixels: sharp at the 6 × 1.6 cm that the report gives it
NAVY = "#17375E"
_LEAST_CHROMA, _LEAST_COLOURED, _HUE_STEP = 0.15, 0.005, 16
_MOST_LUMINANCE = 0.175  # a contrast of over 4.5 on white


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


def accent_of(logo: str) -> str:
    """The logo's main colour, darkened until it reads as text on white. Navy if it has none, or there is no logo."""
    if not logo:
        return NAVY
    from PIL import Image

    image = Image.open(io.BytesIO(logo_image(logo))).convert("RGBA")
    pixels = np.asarray(image).reshape(-1, 4) / 255
    vivid = (pixels[:, 3] > 0.5) & (np.ptp(pixels[:, :3], axis=1) >= _LEAST_CHROMA)
    if vivid.mean() < _LEAST_COLOURED:
        return NAVY
    hues = np.asarray(image.convert("HSV"))[..., 0].ravel()[vivid] // _HUE_STEP
    colour = np.median(pixels[vivid][hues == np.bincount(hues).argmax(), :3], axis=0)
    while _luminance(colour) > _MOST_LUMINANCE:
        colour = colour * 0.97
    return "#" + bytes(np.round(255 * colour).astype(np.uint8)).hex().upper()


def _luminance(colour: np.ndarray) -> float:
    linear = np.where(colour <= 0.04045, colour / 12.92, ((colour + 0.055) / 1.055) ** 2.4)
    return float(linear @ [0.2126, 0.7152, 0.0722])
