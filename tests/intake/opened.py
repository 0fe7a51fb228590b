"""Making containers, and looking at what a source gives for them."""

import io
import random
import zipfile

from PIL import Image

from app.files.uploads import WITHOUT_KEY
from app.intake.sources.opening import open_source
from tests.intake.support import upload


def parts(content):
    content = content.as_bytes() if hasattr(content, "as_bytes") else content
    return open_source(upload(content).file, WITHOUT_KEY, None).parts


def kinds(content):
    return [(part.name, part.kind) for part in parts(content)]


def cells(part):
    return [row for _, row in part.content.grids[0].rows()]


def words(part):
    return "\n".join(" ".join(map(str, row)) for row in cells(part))


def left_out(part):
    return [(entry.kind, entry.text, entry.row, entry.column) for entry in part.content.not_read]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def picture(width, height, format="PNG"):
    noise = random.Random(0).randbytes(width * height)
    Image.frombytes("L", (width, height), noise).save(file := io.BytesIO(), format)
    return file.getvalue()
