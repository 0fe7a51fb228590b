"""A worker that reads a PDF or a picture on standard input, and writes some of its pages as small pictures."""

import io
import json
import sys
import warnings
from base64 import b64encode
from collections.abc import Iterator
from typing import Any, cast

from PIL import Image, ImageOps

from app.intake.sources.page_bounds import MOST_PIXELS, MOST_SCANNED_PAGES, Refusal, serve

__all__ = ["main", "pictures_of"]

_ON_A_SCREEN = 1500
"""Pixels on the longer side."""


def pictures_of(
    content: bytes, numbers: list[int], pages_left: int, longer_side: int
) -> list[tuple[int, Image.Image]]:
    """The numbered pages of a PDF; or, with no numbers, the frames of a picture."""
    try:
        return list(
            _drawn(content, numbers, pages_left, longer_side)
            if numbers
            else _frames(content, pages_left, longer_side)
        )
    except (Refusal, MemoryError):
        raise
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        detail = f"The picture has over {MOST_PIXELS // 10**6} million pixels. Send a smaller copy."
        raise Refusal(413, "too_many_pixels", detail) from None
    except Exception:  # the libraries raise all manner of things on a damaged file
        raise Refusal(415, "unsupported_file", "The picture is damaged, and cannot be opened.") from None


def _check_count(count: int, pages_left: int) -> None:
    if count > pages_left:
        detail = f"The file has over {MOST_SCANNED_PAGES} scanned pages. Send only those with results."
        raise Refusal(413, "too_many_pages", detail)


def _drawn(
    content: bytes, numbers: list[int], pages_left: int, longer_side: int
) -> Iterator[tuple[int, Image.Image]]:
    import pypdfium2

    _check_count(len(numbers), pages_left)
    document = pypdfium2.PdfDocument(content)
    for number in numbers:
        page = document[number - 1]
        yield number, page.render(scale=longer_side / max(page.get_size())).to_pil().convert("RGB")


def _frames(content: bytes, pages_left: int, longer_side: int) -> Iterator[tuple[int, Image.Image]]:
    Image.MAX_IMAGE_PIXELS = MOST_PIXELS
    warnings.simplefilter("error", Image.DecompressionBombWarning)
    file = Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "TIFF", "WEBP"])
    count = getattr(file, "n_frames", 1) if file.format == "TIFF" else 1
    _check_count(count, pages_left)
    for index in range(count):
        file.seek(index)
        picture = _in_eight_bits(ImageOps.exif_transpose(file)).convert("RGBA")
        picture.thumbnail((longer_side, longer_side))
        yield (
            index + 1,
            Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB"),
        )


def _in_eight_bits(picture: Image.Image) -> Image.Image:
    """Scale deeper greys, which Pillow would clip to white."""
    if picture.mode[0] not in "IF":
        return picture
    greys = picture.convert("F")
    scale = 255 / (cast(float, greys.getextrema()[1]) or 1)
    return greys.point(lambda grey: grey * scale).convert("L")


def _draw() -> list[dict[str, Any]]:
    """Each page is turned as it was for reading, so that the boxes of its values fit."""
    content, turns = (
        sys.stdin.buffer.read(),
        {int(page): turn for page, turn in json.loads(sys.argv[2]).items()},
    )
    numbers = list(turns) if sys.argv[1] == "pdf" else []
    drawn = []
    for number, picture in pictures_of(content, numbers, MOST_SCANNED_PAGES, _ON_A_SCREEN):
        if number in turns:
            degrees, slant = turns[number]
            upright = picture.rotate(degrees, expand=True).rotate(
                slant, Image.Resampling.BICUBIC, fillcolor="white"
            )
            upright.save(file := io.BytesIO(), "WEBP", quality=70, method=2)
            url = f"data:image/webp;base64,{b64encode(file.getvalue()).decode()}"
            drawn.append({"page": number, "width": upright.width, "height": upright.height, "url": url})
    return drawn


def main() -> None:
    serve(_draw, most_bytes=1024 << 20, most_seconds=30)


if __name__ == "__main__":
    main()
