"""A file past a limit, or one that is locked, damaged or about something else, is refused with the cause."""

import io
import select
import socket
import zipfile
import zlib

import pytest
from PIL import Image

from app.intake.sources import page_bounds
from app.platform.problems import Problem
from tests.batches.support import ORDERED, batch, send, xlsx
from tests.intake.support import eml, pdf
from tests.support import refused

TABLE = [["Test", "Result"], ["Ash", "0.01"]]


def with_entities(padding=b""):
    source, file = zipfile.ZipFile(io.BytesIO(xlsx(Data=TABLE))), io.BytesIO()
    entities = b'<!ENTITY e0 "Ash">' + b"".join(
        b'<!ENTITY e%d "%b">' % (n + 1, b"&e%d;" % n * 10) for n in range(8)
    )
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            xml = source.read(name).replace(b"<sst", padding + b"<!DOCTYPE sst [%b]><sst" % entities)
            archive.writestr(name, xml.replace(b">Ash<", b">&e8;<"))
    return file.getvalue()


def huge_picture():
    Image.new("1", (9000, 9000)).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def swelling_pdf():
    """Its one page unpacks to 600 MiB."""
    packer = zlib.compressobj(1)
    stream = b"".join(packer.compress(b" " * (1 << 20)) for _ in range(600)) + packer.flush()
    objects = (
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Contents 4 0 R>>",
        b"<</Length %d/Filter/FlateDecode>>\nstream\n%b\nendstream" % (len(stream), stream),
    )
    body = b"".join(b"%d 0 obj\n%b\nendobj\n" % pair for pair in enumerate(objects, start=1))
    return b"%PDF-1.4\n" + body + b"trailer\n<</Root 1 0 R>>\n%%EOF"


def nested(depth):
    return eml(inner=nested(depth - 1)) if depth else eml("Ash: 0.01 %")


REFUSALS = {
    "entities": (with_entities, "unreadable_workbook", "XML entities"),
    "entities further in": (lambda: with_entities(b" " * 5000), "unreadable_workbook", "cannot be opened"),
    "pages": (lambda: pdf(*[TABLE] * 101), "too_many_pages", "100 pages"),
    "pixels": (huge_picture, "too_many_pixels", "million pixels"),
    "memory": (swelling_pdf, "file_too_complex", "memory"),
    "attachments": (
        lambda: eml(**{f"a{n}": b"x" for n in range(21)}).as_bytes(),
        "too_many_attachments",
        "20",
    ),
    "nesting": (lambda: nested(3).as_bytes(), "nested_too_deeply", "nested"),
    "tables in tables": (lambda: "<table><tr><td>" * 101, "nested_too_deeply", "nested"),
    "locked": (lambda: pdf(TABLE, encrypt="secret"), "locked_file", "password"),
    "damaged PDF": (lambda: pdf(TABLE)[:300], "unsupported_file", "damaged"),
    "damaged picture": (lambda: b"\x89PNG\r\n\x1a\n broken", "unsupported_file", "damaged"),
    "empty": (lambda: pdf([]), "no_table", "no text"),
    "unrelated": (
        lambda: pdf([["State", "Total", "Loans"], ["North", "48.11", "3.26"]]),
        "no_table",
        "No table",
    ),
}


@pytest.mark.parametrize("kind", REFUSALS)
def test_a_file_that_is_no_readable_report_is_refused_with_the_cause(reader, kind):
    make, code, cause = REFUSALS[kind]
    with pytest.raises(Problem, match=cause) as raised:
        reader.judged(make(), **ORDERED)
    assert raised.value.code == code


def test_a_worker_that_runs_out_of_time_is_stopped(reader, monkeypatch):
    monkeypatch.setattr(page_bounds, "MOST_SECONDS", 0.001)
    with pytest.raises(Problem, match="more time"):
        reader.judged(pdf(TABLE), **ORDERED)


def test_a_refusal_from_a_worker_reaches_the_caller(api):
    refused(send(api, pdf(TABLE, encrypt="secret")), "locked_file")


def test_nothing_that_a_file_links_to_is_fetched(api):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        links = f'<link rel="stylesheet" href="{url}"><img src="{url}"><iframe src="{url}"></iframe>'
        html = f"<html>{links}<table><tr><td>Test<td>Result<tr><td>Ash<td>0.01</table>"
        assert [batch(api, each)[0]["verdict"] for each in (html, eml(html=html).as_bytes())] == ["meets"] * 2
        assert select.select([listener], [], [], 0)[0] == []
