"""The `fuelverdict` command."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, NoReturn

import typer
import uvicorn
from alembic.util import CommandError
from pydantic import ValidationError
from sqlalchemy.exc import DBAPIError

from app.accounts import keys
from app.catalogue.seed import SeedError, load_seed
from app.platform import backups, postgresql
from app.platform.database import Database, DatabaseUrlError
from app.platform.logs import log_config
from app.platform.metrics import SHARED_FOLDER
from app.platform.migrate import migrate
from app.platform.protocol import Http
from app.platform.settings import Settings

cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


@cli.callback()
def about() -> None:
    """Does this fuel meet its specification? ISO 4259 and ASTM D3244 verdicts over HTTP."""


@cli.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8000,
    workers: Annotated[int, typer.Option(min=1, help="Processes; one for each core is enough.")] = 1,
) -> None:
    """Migrate the database, load the built-in catalogue and serve."""
    with _database() as database:
        settings = Settings()
        typer.echo(f"Database: {database}")
        if not database.is_sqlite:
            with database.glancing() as connection:
                if warning := postgresql.encoding_warning(connection):
                    typer.echo(warning, err=True)
        # Each worker does both again, and finds them done. Here a failure can be told in a line.
        migrate(database)
        load_seed(database)
        if settings.admin_key is None and (key := keys.first_operator_key(database)):
            typer.echo(f"Operator's key, shown only this once: {key}")
    each = settings.database_connections or postgresql.connections_for_each(workers)
    os.environ["FUELVERDICT_DATABASE_CONNECTIONS"] = str(each)
    typer.echo(f"Pages: http://{host}:{port}{settings.root_path}/")
    typer.echo(f"Swagger UI: http://{host}:{port}{settings.root_path}/docs")
    with TemporaryDirectory(prefix="fuelverdict-metrics-") if workers > 1 else nullcontext() as folder:
        if folder:
            os.environ.setdefault(SHARED_FOLDER, folder)
        uvicorn.run(
            "app.main:create_app",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            **server_options(settings),
        )


@cli.command()
def demo(port: Annotated[int, typer.Option(min=0, max=65535)] = 8000) -> None:
    """Serve made-up data from a database that is thrown away afterwards. No setting is read."""
    from app.demo import fill  # here, so that other commands start without it

    for name in [each for each in os.environ if each.startswith("FUELVERDICT_")]:
        del os.environ[name]
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that the folder is removed
    with TemporaryDirectory(prefix="fuelverdict-demo-") as folder:
        os.environ.update(
            FUELVERDICT_DATABASE_URL=f"sqlite:///{folder}/demo.db", FUELVERDICT_LOG_LEVEL="warning"
        )
        with _database() as database:
            migrate(database)
            catalogue = load_seed(database)
            with database.writing() as session:
                made = fill(session, catalogue)
        typer.echo("All of this data is made up, and goes when you stop the server.")
        for name, key in made.items():
            typer.echo(f"Sign in as {name} with: {key}")
        serve(port=port)


def server_options(settings: Settings) -> dict[str, Any]:
    return {
        "http": Http,
        "ws": "none",
        "timeout_keep_alive": settings.keep_alive,
        "access_log": False,
        "log_config": log_config(settings.log_level),
        "proxy_headers": bool(settings.trusted_proxies),
        "forwarded_allow_ips": [str(each) for each in settings.trusted_proxies],
        "timeout_graceful_shutdown": 25,
    }


@cli.command()
def backup(file: Annotated[Path, typer.Argument(help="Where to write it. It must not exist yet.")]) -> None:
    """Copy the database to a file. The service can keep running."""
    with _database() as database:
        backups.back_up(database, file)
    typer.echo(f"Backed up to {file}.")


@cli.command()
def restore(file: Annotated[Path, typer.Argument(exists=True, dir_okay=False)]) -> None:
    """Put a backup into an empty database of the same kind."""
    with _database() as database:
        backups.restore(database, file)
        typer.echo(f"Restored to {database}.")


@cli.command()
def replace_operator_key() -> None:
    """Revoke the operator's key, and print a new one."""
    with _database() as database:
        if Settings().admin_key:
            _fail("The operator's key comes from FUELVERDICT_ADMIN_KEY. Change that setting, and restart.")
        migrate(database)
        typer.echo(keys.once_known_everywhere(keys.replace_operator_key(database)))


@contextmanager
def _database() -> Iterator[Database]:
    """The configured database. What an operator can put right is told in a line, with no traceback."""
    try:
        database = Database(Settings().database_url)
    except ValidationError as error:
        first = error.errors()[0]
        _fail(f"FUELVERDICT_{str(first['loc'][0]).upper()}: {first['msg']}")
    except DatabaseUrlError as error:
        _fail(str(error))
    try:
        yield database
    except DBAPIError as error:
        _fail(f"Cannot use the database ({database}): {str(error.orig).splitlines()[0]}")
    except CommandError as error:
        _fail(f"Cannot migrate the database, which a newer release may have written: {error}")
    except backups.BackupError as error:
        _fail(str(error))
    except SeedError as error:
        _fail(f"Cannot load the built-in catalogue: {error}")
    finally:
        database.close()


def _fail(message: str) -> NoReturn:
    typer.echo(message, err=True)
    raise typer.Exit(1)
