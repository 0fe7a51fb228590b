import sqlite3
import stat

import pytest

from app.platform import backups
from app.platform.database import Database, DatabaseUrlError
from app.platform.migrate import migrate


def made(path):
    database = Database(f"sqlite:///{path}")
    migrate(database)
    return database


def test_a_sqlite_without_returning_is_refused_at_the_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(DatabaseUrlError, match=r"3\.34\.1, and 3\.35 or later"):
        Database(f"sqlite:///{tmp_path}/x.db")


@pytest.mark.parametrize("name", ["100%25 fuel", "which?one"])
def test_the_file_goes_into_a_folder_with_any_name(tmp_path, name):
    (tmp_path / name).mkdir()
    made(tmp_path / name / "x.db").close()
    assert [each.name for each in tmp_path.iterdir()] == [name]
    assert (tmp_path / name / "x.db").stat().st_size > 0


def test_others_cannot_read_the_live_files_even_of_an_older_database(tmp_path):
    (tmp_path / "old.db").touch(0o644)
    databases = [made(tmp_path / name) for name in ("old.db", "new.db")]
    modes = [each.stat().st_mode & stat.S_IRWXO for each in tmp_path.iterdir()]
    assert modes == [0] * 6
    for each in databases:
        each.close()


def test_a_restore_makes_no_file_beside_the_backup(tmp_path):
    """That is what a read-only folder forbids. Its time of change tells, since root can write anywhere."""
    shelf, live = tmp_path / "shelf", made(tmp_path / "live.db")
    shelf.mkdir()
    backups.back_up(live, shelf / "backup")
    live.close()
    shelf.chmod(0o555)
    before = shelf.stat().st_mtime_ns
    backups.restore(Database(f"sqlite:///{tmp_path}/restored.db"), shelf / "backup")
    assert shelf.stat().st_mtime_ns == before
    assert sqlite3.connect(tmp_path / "restored.db").execute("SELECT * FROM alembic_version").fetchall()
