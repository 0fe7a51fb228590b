"""E-mails and zips: which parts they give, and the bounds that they share."""

import struct
import zipfile
from base64 import encodebytes

import pytest

from app.platform.problems import Problem
from tests.batches.support import xlsx
from tests.intake.opened import cells, kinds, parts, picture, words, zipped
from tests.intake.support import _compound_file, eml

CSV = b"Test,Result\nAsh,0.01\n"
NEW, OLD = "Ash 0.078", "Ash 0.038"
WITH_REPORT = [("r.csv", "attachment"), ("body", "body")]


def item(texts=(), binaries=(), attachments=(), numbers=(), header=32):
    """A storage of an Outlook message, with properties by their numbers."""
    table = bytes(header) + b"".join(struct.pack("<IIQ", tag, 6, n) for tag, n in dict(numbers).items())
    return (
        {"__properties_version1.0": table}
        | {f"__substg1.0_{key}001F": text.encode("utf-16-le") for key, text in dict(texts).items()}
        | {f"__substg1.0_{key}0102": content for key, content in dict(binaries).items()}
        | {f"__attach_version1.0_#{n:08X}": storage for n, storage in enumerate(attachments)}
    )


def attached(name, content):
    return item({"3707": name}, {"3701": content}, header=8)


def der(tag, *inner):
    content = b"".join(inner)
    return bytes([tag, 0x82]) + len(content).to_bytes(2) + content


def streamed(tag, *inner):
    return bytes([tag, 0x80]) + b"".join(inner) + b"\0\0"


def smime(content, wrap=der, kind=2):
    oid = bytes.fromhex("06092a864886f70d0107")
    octets = der(4, content) if wrap is der else wrap(0x24, der(4, content[:50]), der(4, content[50:]))
    inner = wrap(0x30, oid + b"\1", wrap(0xA0, octets))
    signed = wrap(0x30, b"\2\1\1", wrap(0x31, wrap(0x30, oid + b"\1")), inner, wrap(0xA0, der(4, b"key")))
    return wrap(0x30, oid + bytes([kind]), wrap(0xA0, signed))


def wrapped(data):
    head = "From: a@lab.example\nSubject: Signed\nContent-Type: application/pkcs7-mime; name=smime.p7m\n"
    return f"{head}Content-Transfer-Encoding: base64\n\n".encode() + encodebytes(data)


def clear_signed():
    return (
        b"MIME-Version: 1.0\nContent-Type: multipart/signed; boundary=S\n\n--S\n"
        + eml(r_csv=CSV).as_bytes()
        + b"\n--S\nContent-Type: application/pkcs7-signature; name=smime.p7s\n\nxyz\n--S--\n"
    )


def test_headers_of_any_length_may_come_before_from():
    assert kinds(b"X-Antispam: " + b"abc\n " * 20_000 + b"z\n" + eml(r_csv=CSV).as_bytes()) == WITH_REPORT


SIGNED = {
    "clear": clear_signed,
    "opaque": lambda: wrapped(smime(eml(r_csv=CSV).as_bytes())),
    "opaque, in pieces": lambda: wrapped(smime(eml(r_csv=CSV).as_bytes(), streamed)),
    "Outlook": lambda: _compound_file(item(attachments=[attached("smime.p7m", clear_signed())])),
}


@pytest.mark.parametrize("kind", SIGNED)
def test_a_signed_message_is_read(kind):
    assert kinds(SIGNED[kind]()) == WITH_REPORT


def test_an_encrypted_message_is_named():
    with pytest.raises(Problem, match="S/MIME"):
        parts(wrapped(smime(b"secret", kind=3)))


def test_an_outlook_item_inside_another_comes_after_it():
    inner = item({"0037": "Amended", "1000": OLD}, attachments=[attached("r.csv", CSV)], header=24)
    holder = item({"3001": "Amended"}, header=8) | {"__substg1.0_3701000D": inner}
    content = _compound_file(item({"1000": NEW}, attachments=[holder]))
    assert kinds(content) == [*WITH_REPORT, ("body 2", "quoted")]
    assert words(parts(content)[2]) == f"Amended\n{OLD}"


def test_an_outlook_body_is_read_in_its_code_page():
    body = {"1013": "<p>报告".encode("gbk") + b"\xff"}
    content = _compound_file(item({}, body, [attached("r.csv", CSV)], {0x3FDE0003: 936}))
    assert kinds(content) == WITH_REPORT
    assert words(parts(content)[1]) == "报告\ufffd"


@pytest.mark.parametrize(
    ("charset", "content", "text"),
    [("iso-8859-1", b"\x966", "–6"), ("gb2312", "喆".encode("gbk"), "喆"), ("unknown", b"15\xb0C", "15°C")],
)
def test_a_charset_is_read_as_mail_programs_mean_it(charset, content, text):
    [body] = parts(f"MIME-Version: 1.0\nContent-Type: text/plain; charset={charset}\n\n".encode() + content)
    assert words(body) == text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (_compound_file(item({"0037": "Report"}, {"1009": b"LZFu"})), "RTF"),
        (eml(winmail_dat=b"\x78\x9f\x3e\x22\0\0"), "winmail.dat"),
        (eml(other_msg=b"\xd0\xcf\x11\xe0 broken"), "damaged"),
    ],
    ids=["RTF", "winmail", "damaged"],
)
def test_a_part_that_is_not_read_is_named(content, cause):
    with pytest.raises(Problem, match=cause):
        cells(parts(content)[0])


def test_icons_cards_and_invitations_are_no_attachments():
    message = eml(r_csv=CSV, card_vcf=b"BEGIN:VCARD", scan_png=picture(600, 400))
    message.add_attachment("BEGIN:VCALENDAR", subtype="calendar")
    for number in range(25):
        message.add_attachment(picture(24, 24, "GIF"), "image", "gif", filename=f"image{number}.gif")
    assert [kind for _, kind in kinds(message)] == ["attachment", "picture", *["logo"] * 25, "body"]


DIVIDERS = [
    "From: Lab\nSent: 1 December\nTo: Desk\nSubject: Report",
    "________________\nFrom: Lab <a@lab.example>\nDate: 1 December\nTo: Desk",
    "-----Original Message-----\nFrom: Lab\nSent: 1 December",
    "---------- Forwarded message ---------\nFrom: Lab\nDate: 1 December\nSubject: Report",
    "Begin forwarded message:\n\nFrom: Lab\nSubject: Report\nDate: 1 December",
    "On 1 Dec 2026, at 10:00, Lab wrote:",
    "On Tue, 1 Dec 2026 at 10:00, Example Lab\n<a@lab.example> wrote:",
    "Am 01.12.2026 um 10:00 schrieb Lab:",
    "Le 1 déc. 2026 à 10:00, Lab a écrit :",
    "вт, 1 дек. 2026 г. в 10:00, Lab <a@lab.example>:",
    "Von: Lab\nGesendet: Dienstag",
    "De : Lab\nEnvoyé : mardi",
    "De: Lab\nEnviado el: martes",
    "Da: Lab\nInviato: martedì",
    "Van: Lab\nVerzonden: dinsdag",
    "发件人：Lab\n发送时间：2026年12月1日",
    "От: Lab\nОтправлено: вторник",
]


def as_html(text):
    return "<div>" + text.replace("<", "&lt;").replace(">", "&gt;").replace("\n", "<br>\n") + "</div>"


@pytest.mark.parametrize("divider", DIVIDERS)
@pytest.mark.parametrize("mark", ["", "> "])
@pytest.mark.parametrize("is_html", [False, True])
def test_a_divider_parts_a_reply_from_what_it_quotes(divider, mark, is_html):
    text = f"On retest:\n{NEW}\n{divider}\n\n{mark}{OLD}\n"
    own, earlier = parts(eml(html=as_html(text)) if is_html else eml(text))
    assert [(part.name, part.kind) for part in (own, earlier)] == [("body", "body"), ("body 2", "quoted")]
    assert words(own).rstrip("_\n") == f"Bunker analysis\nOn retest:\n{NEW}"
    assert (cells(earlier)[0], cells(earlier)[-1]) == (["Bunker analysis"], [OLD])


@pytest.mark.parametrize(
    "quote",
    [
        '<div class="gmail_quote"><div>Lab kirjoitti:</div><blockquote>{}</blockquote></div>',
        '<div class="moz-cite-prefix">Lab kirjoitti:</div><blockquote type="cite">{}</blockquote>',
        '<hr><div id="divRplyFwdMsg"><b>Lähettäjä:</b> Lab</div>{}',
        "<table><tr><th>From: </th><td>Lab</td></tr><tr><th>Sent: </th><td>Monday</td></tr></table>{}",
    ],
)
def test_markup_parts_a_reply_too(quote):
    table = "<table><tr><td>Ash</td><td></td><td><p>{}</p></td></tr></table>"
    own, earlier = parts(eml(html=table.format(78) + quote.format(table.format(38))))
    assert (cells(own)[1:], cells(earlier)[-1]) == ([["Ash", "", "78"]], ["Ash", "", "38"])


def test_a_thread_comes_newest_first_and_an_answer_beneath_it_is_the_senders():
    text = "On 2 Dec 2026, B wrote:\n> second\n> On 1 Dec 2026, A wrote:\n>> first\n>> > 70\n\nthird"
    found = parts(eml(text, inner=eml("attached")))
    assert [cells(part)[-1] for part in found] == [["third"], ["second"], ["> 70"], ["attached"]]
    assert [part.kind for part in found] == ["body", "quoted", "quoted", "quoted"]


@pytest.mark.parametrize(
    "text", ["From: Lab\nDate: 1 December\nTo: Master\nSubject: Report\n\nAsh 0.01", "Flash point\n> 70"]
)
def test_a_telex_heading_or_a_bound_is_no_divider(text):
    [body] = parts(eml(text))
    assert words(body) == "Bunker analysis\n" + text.replace("\n\n", "\n")


def test_each_member_of_a_zip_is_an_attachment():
    litter = {"a/": b"", "__MACOSX/._r.csv": b"x", "a/.DS_Store": b"x"}
    archive = zipped({"r.csv": CSV, "b.xlsx": xlsx(Data=[["Ash"]])} | litter)
    assert kinds(archive) == [("r.csv", "attachment"), ("b.xlsx: Data", "attachment")]
    assert kinds(eml(a_zip=archive))[0] == ("a.zip: r.csv", "attachment")


def test_a_locked_or_damaged_member_names_the_cause_and_loses_no_other():
    content = bytearray(zipped({"locked": CSV, "broken": b"12345", "r.csv": CSV}, zipfile.ZIP_STORED))
    content[content.find(b"PK\1\2") + 8] |= 1
    locked, broken, sound = parts(bytes(content).replace(b"12345", b"54321"))
    for part, cause in ((locked, "password"), (broken, "damaged")):
        with pytest.raises(Problem, match=cause):
            cells(part)
    assert "Ash" in words(sound)


PAST_A_BOUND = {
    "body_too_large": lambda: eml(**{f"a{n}_zip": zipped({"a": b" " * (12 << 20)}) for n in range(3)}),
    "too_many_attachments": lambda: eml(a_zip=zipped({f"{n}": CSV for n in range(20)}), r_csv=CSV),
    "nested_too_deeply": lambda: eml(a_zip=zipped({"b.eml": eml(c_zip=zipped({"r": CSV})).as_bytes()})),
}


@pytest.mark.parametrize("code", PAST_A_BOUND)
def test_the_bounds_hold_across_mail_and_zip(code):
    with pytest.raises(Problem) as raised:
        parts(PAST_A_BOUND[code]())
    assert raised.value.code == code


NOT_READ = {
    r"\.doc\b": _compound_file({"WordDocument": b"x"}),
    "password": _compound_file({"EncryptedPackage": b"x"}),
    r"\.ods": zipped({"content.xml": "", "META-INF/manifest.xml": ""}),
    "pptx": zipped({"[Content_Types].xml": "", "ppt/presentation.xml": ""}),
    "xlsb": zipped({"[Content_Types].xml": "", "xl/workbook.bin": ""}),
    "Numbers": zipped({"Index/Document.iwa": ""}),
    "XPS": zipped({"[Content_Types].xml": "", "FixedDocumentSequence.fdseq": ""}),
    "RTF": rb"{\rtf1 Ash}",
    "RAR": b"Rar!\x1a\x07",
    "BMP": picture(8, 8, "BMP"),
    "empty": zipped({}),
}


@pytest.mark.parametrize("name", NOT_READ)
def test_a_format_that_is_not_read_is_named(name):
    with pytest.raises(Problem, match=name):
        parts(NOT_READ[name])
