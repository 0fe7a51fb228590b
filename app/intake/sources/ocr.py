"""A worker that reads a picture, or some pages of a PDF, on standard input, and writes their phrases as JSON."""

import math
import re
import statistics
import sys
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

from PIL import Image

from app.intake.sources.drawing import pictures_of
from app.intake.sources.page_bounds import MOST_SECONDS, serve

__all__ = ["main"]

_LONGER_SIDE = 2400
"""Pixels: about 200 to the inch on A4."""
_SURE = 0.85
"""Below this mean confidence, the page may be on its side or upside down."""
_TYPE_IN_A_BOX = 0.8
"""How much of a box's height the type takes."""
_SLASH = re.compile(r"(?<=\b[VvMm])[Il1|](?=[VvMm]\b)")
"""The stroke of V/V or m/m, read as a letter."""
_Json = dict[str, Any]


def _read() -> list[_Json]:
    content, (pages_left, *numbers) = sys.stdin.buffer.read(), map(int, sys.argv[1:])
    return [
        _page(number, picture) for number, picture in pictures_of(content, numbers, pages_left, _LONGER_SIDE)
    ]


@cache
def _engine() -> Any:
    """Its models come inside the package, so nothing is downloaded."""
    from rapidocr import RapidOCR

    threads = "EngineConfig.onnxruntime.intra_op_num_threads"
    return RapidOCR(params={"Global.log_level": "critical", "Global.use_cls": False, threads: 2})


def _boxes(picture: Image.Image) -> tuple[float, list[tuple[str, Any]]]:
    """How sure the reading is, and each text with its four corners. Boxes that stand on end count for nothing."""
    if min(picture.size) < 32 or max(picture.size) > 20 * min(picture.size):
        return 1, []
    found = _engine()(picture)
    if not found.txts:
        return 1, []
    is_level = [math.dist(box[0], box[1]) > 0.7 * math.dist(box[0], box[3]) for box in found.boxes]
    sure = sum(score for score, level in zip(found.scores, is_level, strict=True) if level) / len(is_level)
    return sure, list(zip(found.txts, found.boxes.tolist(), strict=True))


def _page(number: int, picture: Image.Image) -> _Json:
    readings = []
    for degrees in (0, 90, 270, 180):
        turned = picture.rotate(degrees, expand=True)
        readings.append((*_boxes(turned), turned.size, degrees))
        if readings[-1][0] >= _SURE:
            break
    _, boxes, (width, height), degrees = max(readings, key=lambda each: each[0])
    slant = _slant_of(boxes)
    return {
        "number": number,
        "width": width,
        "height": height,
        "phrases": list(_straightened(boxes, slant, width, height)),
        "turned": [degrees, math.degrees(slant)],
    }


def _slant_of(boxes: list[tuple[str, Any]]) -> float:
    """The slant that the page's longer lines have, in radians."""
    by_length = sorted((box for _, box in boxes), key=lambda box: -math.dist(box[0], box[1]))
    slants = [
        math.atan2(b[1] - a[1] + c[1] - d[1], b[0] - a[0] + c[0] - d[0])
        for a, b, c, d in by_length[: max(len(boxes) // 4, 1)]
    ]
    return _best_slant([box for _, box in boxes], statistics.median(slants)) if slants else 0


def _straightened(boxes: list[tuple[str, Any]], slant: float, width: int, height: int) -> Iterator[list[Any]]:
    """The phrases, turned about the page's middle."""
    for text, box in boxes:
        x, y = _centre(box)
        x, y = (
            width / 2 + (x - width / 2) * math.cos(slant) + (y - height / 2) * math.sin(slant),
            height / 2 - (x - width / 2) * math.sin(slant) + (y - height / 2) * math.cos(slant),
        )
        across, down = math.dist(box[0], box[1]) / 2, _TYPE_IN_A_BOX * math.dist(box[0], box[3]) / 2
        yield [_SLASH.sub("/", re.sub("°?℃", "°C", text)), x - across, y - down, x + across, y + down]


def _centre(box: Any) -> tuple[float, float]:
    return sum(corner[0] for corner in box) / 4, sum(corner[1] for corner in box) / 4


def _best_slant(boxes: list[Any], rough: float) -> float:
    """The slant, within a degree of the rough one, that brings the boxes' middles closest into lines."""
    centres = [_centre(box) for box in boxes]

    def scatter(slant: float) -> float:
        heights = sorted(y * math.cos(slant) - x * math.sin(slant) for x, y in centres)
        return sum(math.sqrt(below - above) for above, below in pairwise(heights))

    return min((rough + math.radians(step / 20) for step in range(-20, 21)), key=scatter)


def main() -> None:
    serve(_read, most_bytes=2048 << 20, most_seconds=2 * MOST_SECONDS)


if __name__ == "__main__":
    main()
