"""Making files, and reading them without a server."""

import io
import json
import struct
from copy import deepcopy
from email.message import EmailMessage
from hashlib import sha256
from tempfile import TemporaryFile

from reportlab.pdfgen.canvas import Canvas

from app.batches.review import review_file
from app.batches.schemas import BatchOptions
from app.batches.service import judge_batch, read_batch
from app.files.uploads import WITHOUT_KEY, Upload
from tests.batches.support import ORDERED


def upload(content, plan=None):
    content, file = content.encode() if isinstance(content, str) else content, TemporaryFile()  # noqa: SIM115
    file.write(content)
    file.flush()
    return Upload(file, sha256(content).hexdigest(), WITHOUT_KEY, None, plan and json.dumps(plan))


class Reader:
    def __init__(self, catalogue):
        self.catalogue = catalogue

    def judged(self, content, plan=None, **options):
        return list(judge_batch(read_batch(self.catalogue, upload(content, plan), BatchOptions(**options))))

    def one(self, content, plan=None, **options):
        [report] = self.judged(content, plan, **options)
        assert report.verdict, report.error
        return report

    def reviewed(self, content, plan=None, **options):
        found = review_file(self.catalogue, upload(content, plan), BatchOptions(**options), (), "reports")
        return found.model_dump(mode="json")

    def results(self, content, plan=None):
        """Each report's results as they were read, on RMG 380."""
        reading = self.reviewed(content, plan, **ORDERED)
        return [{e["characteristic"]: e["value"] for e in report["results"]} for report in reading["reports"]]


def rows(text):
    """A slash between spaces parts the rows."""
    return text.replace(" / ", "\n")


def warned(report):
    return [warning.code for warning in report.warnings]


def limit_on(report, characteristic):
    [finding] = [each for each in report.findings if each.characteristic == characteristic]
    return finding.max.limit


def answered(plan, question, label):
    """The plan with the edits of the question's option whose label has these words."""
    plan = deepcopy(plan)
    for edit in next(each for each in question["options"] if label in each["label"])["edits"]:
        *steps, last = [step.replace("~1", "/").replace("~0", "~") for step in edit["pointer"].split("/")[1:]]
        target = plan
        for step in steps:
            target = target[int(step) if isinstance(target, list) else step]
        target.append(edit["value"]) if last == "-" else target.update({last: edit["value"]})
    return plan


def pdf(*pages, turned=False, **options):
    """Each page is lines of cells, set in columns. A cell may be a text and its superscript."""
    file = io.BytesIO()
    canvas = Canvas(file, pagesize=(842, 842), **options)
    for lines in pages:
        if turned:
            canvas.translate(842, 0)
            canvas.rotate(90)
        for down, cells in enumerate(lines):
            for across, cell in enumerate(cells):
                text = canvas.beginText(40 + 190 * across, 800 - 16 * down)
                text.setFont("Helvetica", 10)
                text.textOut(cell if isinstance(cell, str) else cell[0])
                if not isinstance(cell, str):
                    text.setFont("Helvetica", 7)
                    text.setRise(4)
                    text.textOut(cell[1])
                    text.setRise(0)
                canvas.drawText(text)
        canvas.showPage()
    canvas.save()
    return file.getvalue()


def picture_of(content, format="PNG", degrees=0):
    import pypdfium2

    picture, file = pypdfium2.PdfDocument(content)[0].render(scale=2).to_pil().convert("RGB"), io.BytesIO()
    picture.rotate(degrees, expand=True, fillcolor="white").save(file, format)
    return file.getvalue()


def eml(body="See the report.", html=None, subject="Bunker analysis", **attachments):
    message = EmailMessage()
    message["From"], message["To"], message["Subject"] = "lab@lab.example", "fleet@ships.example", subject
    message.set_content(body)
    if html:
        message.add_alternative(html, subtype="html")
    for name, content in attachments.items():
        if isinstance(content, EmailMessage):
            message.add_attachment(content)
        else:
            message.add_attachment(content, "application", "octet-stream", filename=name.replace("_", "."))
    return message


def msg(body, name=None, content=None):
    """An Outlook message, written from the [MS-OXMSG] and [MS-CFB] specifications."""

    def streams(header, properties):
        found, table = {}, header
        for (id, kind), value in properties.items():
            is_number = isinstance(value, int)
            table += struct.pack("<HHIQ", kind, id, 6, value if is_number else len(value))
            found |= {} if is_number else {f"__substg1.0_{id:04X}{kind:04X}": value}
        return found | {"__properties_version1.0": table}

    texts = {(0x1A, 0x1F): "IPM.Note", (0x37, 0x1F): "Bunker analysis", (0x1000, 0x1F): body}
    root = streams(
        struct.pack("<8x4I8x", 0, 1, 0, bool(name)), {k: v.encode("utf-16-le") for k, v in texts.items()}
    )
    if name:
        attached = {(0x3705, 3): 1, (0x3707, 0x1F): name.encode("utf-16-le"), (0x3701, 0x102): content}
        root["__attach_version1.0_#00000000"] = streams(bytes(8), attached)
    return _compound_file(root)


def _compound_file(root):
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    tables, stores, entries = {64: [], 512: [0xFFFFFFFD]}, {64: b"", 512: b""}, []

    def store(content, size):
        start, count = len(tables[size]), -(-len(content) // size)
        tables[size] += [*range(start + 1, start + count), end]
        stores[size] += content.ljust(count * size, b"\0")
        return start

    def add(name, item):
        entry = {"name": name, "right": free, "child": free, "start": 0, "size": 0, "kind": 1}
        entries.append(entry)
        place = len(entries) - 1
        if isinstance(item, bytes):
            entry |= {"kind": 2, "size": len(item), "start": store(item, 64 if len(item) < 4096 else 512)}
        for child in (
            sorted(item, key=lambda e: (len(e), e.upper()), reverse=True) if entry["kind"] == 1 else ()
        ):
            number = add(child, item[child])
            entries[number]["right"], entry["child"] = entry["child"], number
        return place

    def table(numbers):
        return struct.pack(f"<{len(numbers)}I", *numbers).ljust(512, b"\xff")

    add("Root Entry", root)
    entries[0] |= {"kind": 5, "size": len(stores[64]), "start": store(stores[64], 512)}
    small = store(table(tables[64]), 512)
    names = [(e["name"] + "\0").encode("utf-16-le") for e in entries]
    fields = [(e["kind"], 1, free, e["right"], e["child"], e["start"], e["size"]) for e in entries]
    directory = b"".join(
        struct.pack("<64sHBB3I36xIQ", n, len(n), *e) for n, e in zip(names, fields, strict=True)
    )
    first = store(directory, 512)
    header = struct.pack(
        "<8s16x5H6x10I",
        bytes.fromhex("d0cf11e0a1b11ae1"),
        62,
        3,
        0xFFFE,
        9,
        6,
        *(0, 1, first, 0, 4096, small, 1, end, 0, 0),
    )
    return header.ljust(512, b"\xff") + table(tables[512]) + stores[512]
