"""The package as others get it. Its dependencies come from this environment, so nothing large is fetched."""

import re
import shutil
import subprocess
import sys

import pytest

from harness.servers import ROOT, Server
from tests.support import example, ok
from tests.web.support import REPORT_PDF, checked, words

PIP = [sys.executable, "-m", "pip", "-q"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.fixture
def source(tmp_path):
    ignored = shutil.ignore_patterns(".venv", ".git", "__pycache__", "*.db*", ".*_cache")
    return shutil.copytree(ROOT, tmp_path / "source", ignore=ignored)


def wheel(source):
    subprocess.run([*PIP, "wheel", *OFFLINE, "-w", source.parent, source], check=True)
    return next(source.parent.glob("fuelverdict-*.whl"))


def git_url(source):
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "All"]):
        subprocess.run(["git", "-c", "user.name=test", "-c", "user.email=", *step], cwd=source, check=True)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_an_installed_copy_serves_outside_the_checkout(package, source, tmp_path, monkeypatch):
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, package(source)], check=True)
    shutil.rmtree(source)
    elsewhere.mkdir()
    monkeypatch.setenv("PYTHONPATH", str(site))
    imported = subprocess.check_output(
        [sys.executable, "-c", "import app; print(app.__file__)"], cwd=elsewhere
    )
    assert imported.startswith(bytes(site))
    with Server(command=[str(site / "bin" / "fuelverdict"), "serve"], cwd=elsewhere) as server:
        assert ok(server.client().post("/v1/evaluations", json=example("rmg-380.json")))["verdict"] == "fails"
        page = checked(server.client(), REPORT_PDF.read_bytes(), "report.pdf")
        assert "Fails" in words(page)
        assets = re.findall(r'(?:href|src)="(/[^"]+\.(?:css|js))', page.text)
        assert [server.client().get(each).status_code for each in assets] == [200, 200]
    assert str(elsewhere / "fuelverdict.db") in server.log()
