"""Using the pages as a browser would, with no script."""

import re
from html import unescape
from html.parser import HTMLParser

from harness.servers import ROOT

REPORT_PDF = ROOT / "examples" / "report.pdf"
MARKUP = "<i id=injected>'\"x</i>"


class _Forms(HTMLParser):
    """Each form's action, and what it would send if nothing were changed."""

    def __init__(self, html):
        super().__init__()
        self.found, self._select = [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.found.append((given["action"], {}))
        elif tag == "input" and (
            given.get("type") not in ("checkbox", "radio", "file") or "checked" in given
        ):
            self.found[-1][1][given["name"]] = given.get("value", "")
        elif tag == "select":
            self._select = given["name"]
        elif tag == "datalist":
            self._select = None
        elif (
            tag == "option"
            and self._select
            and ("selected" in given or self._select not in self.found[-1][1])
        ):
            self.found[-1][1][self._select] = given["value"]


def fields_of(page, action):
    """Those of the first form whose action ends so."""
    return next(fields for path, fields in _Forms(page.text).found if path.endswith(action))


def send(client, page, action, typed=None, to=None, **options):
    """Send one of a page's forms, or press a button of it that leads `to` another address."""
    path, fields = next(each for each in _Forms(page.text).found if each[0].endswith(action))
    return client.post(to or path, data=fields | (typed or {}), follow_redirects=True, **options)


def checked(client, content, name="report.csv"):
    return send(client, client.get("/check"), "/check", files={"file": (name, content)})


def signed_in(server, key):
    client = server.client()
    page = send(client, client.get("/sign-in"), "/sign-in", {"key": key})
    assert "Sign out" in page.text
    return client


def words(page):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", page.text)).split())


def secret_on(page):
    return re.search(r'id="secret">([^<]+)', page.text)[1]
