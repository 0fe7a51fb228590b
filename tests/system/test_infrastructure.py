"""The service between nginx and PgBouncer, and under Java's own client. Each is skipped where it is not installed."""

import io
import os
import re
import shutil
import socket
import ssl
import subprocess
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

import httpx
import pytest
import trustme
from sqlalchemy import make_url

from harness.databases import POSTGRESQL, temporary_database
from harness.servers import ROOT, Server, free_port
from tests.claims.support import claimed
from tests.disputes.support import at_the_referee, invited, opened, submit
from tests.reports.support import imported, sheet, tally
from tests.support import enrol, eventually, ok, refused, stored, together
from tests.web.support import REPORT_PDF, checked, signed_in, words

JAVA = """
import java.net.URI;
import java.net.http.*;
class Offer {
    public static void main(String[] given) throws Exception {
        var request = HttpRequest.newBuilder(URI.create(given[0])).header("Authorization", "Bearer " + given[1])
            .POST(HttpRequest.BodyPublishers.ofString(given[2])).build();
        HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.discarding());
    }
}
"""


def program(name):
    return (
        shutil.which(name) or shutil.which(name, path="/usr/sbin") or pytest.skip(f"{name} is not installed")
    )


@contextmanager
def listening(port, *command):
    """Neither program is happy as root."""
    process = subprocess.Popen(
        command, user="nobody" if os.geteuid() == 0 else None, stderr=subprocess.DEVNULL
    )

    def is_up():
        assert process.poll() is None, f"{command[0]} did not start"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        eventually(is_up)
        yield
    finally:
        process.terminate()
        process.wait()


@pytest.fixture
def folder():
    with TemporaryDirectory() as name:
        Path(name).chmod(0o777)
        yield Path(name)


@pytest.fixture
def pooled_url(folder):
    """Three connections to the database, shared by transaction."""
    if not POSTGRESQL:
        pytest.skip("FUELVERDICT_TEST_POSTGRESQL is not set")
    with temporary_database("postgresql") as text:
        url, port = make_url(text), free_port()
        password = f" password={url.password}" if url.password else ""
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host={url.host} port={url.port or 5432} user={url.username}{password}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\ndefault_pool_size = 3\n"
        )
        with listening(port, program("pgbouncer"), folder / "pgbouncer.ini"):
            yield url.set(host="127.0.0.1", port=port).render_as_string(hide_password=False)


class Front:
    """Stands in for a `Server`, at nginx's address."""

    def __init__(self, port, authority):
        self.url, self._trust = f"https://127.0.0.1:{port}", ssl.create_default_context()
        authority.configure_trust(self._trust)

    def client(self, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        return httpx.Client(
            base_url=self.url, headers=headers, timeout=120, trust_env=False, verify=self._trust
        )


@pytest.fixture
def front(folder, pooled_url):
    """The manual's block, with only its addresses and files changed."""
    [block] = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs" / "operations.md").read_text(), re.DOTALL)
    port, authority = free_port(), trustme.CA()
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(folder / "fuel.pem")
    with Server(database_url=pooled_url, workers=2, trusted_proxies="127.0.0.1") as server:
        block = re.sub(r"/etc/ssl/fuel\.\w+", f"{folder}/fuel.pem", block.replace("443", f"127.0.0.1:{port}"))
        block = block.replace("http://127.0.0.1:8000", server.url)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        paths = "".join(f"{each}_temp_path {folder}/{each};" for each in kinds)
        (folder / "nginx.conf").write_text(
            f"daemon off; pid {folder}/pid; error_log stderr; events {{}} http {{ access_log off; {paths} {block} }}"
        )
        with listening(port, program("nginx"), "-c", folder / "nginx.conf"):
            yield Front(port, authority)
    assert "Traceback" not in server.log()


def test_the_daily_work_goes_through_nginx_and_pgbouncer(front):
    ours, theirs, referee = (enrol(front, name) for name in ("Ours", "Theirs", "Referee"))
    together(*[lambda: [stored(ours) for _ in range(8)]] * 8)
    assert tally(imported(ours, sheet(*(f"Aurora,S{n},0.01" for n in range(1100))))) == {"stored": 1100}
    refused(ours.post("/v1/reports", content=b" " * 2_000_000), "body_too_large", status=413)
    assert ours.get(claimed(ours)[1], params={"format": "pdf"}).content.startswith(b"%PDF")

    path = at_the_referee(ours, theirs)
    ok(ours.post(f"{path}/referee", json={"organisation": referee.id}))
    ok(theirs.post(f"{path}/referee/accept"))
    assert ok(submit(referee, path, "0.56"))["verdict"] == "fails"
    assert invited(ours)[0]["invitation"]["url"].startswith(front.url)
    assert ZipFile(io.BytesIO(ours.get("/v1/export").content)).read("reports.ndjson").count(b"\n") == 1165

    browser = signed_in(front, ours.key)
    assert all(each.secure for each in browser.cookies.jar)
    assert "Fails" in words(checked(browser, REPORT_PDF.read_bytes(), "report.pdf"))


def test_javas_client_with_its_defaults_gets_its_body_through(server, ours, theirs, tmp_path):
    (tmp_path / "Offer.java").write_text(JAVA)
    path = opened(ours, theirs)
    arguments = [f"{server.url}{path}/settle", ours.key, '{"note": "Pay 9,000"}']
    subprocess.run([program("java"), tmp_path / "Offer.java", *arguments], check=True, timeout=120)
    assert ok(theirs.get(path))["settlement"]["note"] == "Pay 9,000"
