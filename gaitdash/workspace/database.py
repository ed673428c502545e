"""Connections, transactions and schema upgrades, alike on SQLite and PostgreSQL."""

import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import (
    URL,
    Column,
    Connection,
    Engine,
    MetaData,
    PrimaryKeyConstraint,
    String,
    Table,
    create_engine,
    event,
    inspect,
    make_url,
    select,
)
from sqlalchemy.exc import (
    ArgumentError,
    DatabaseError,
    IntegrityError,
    OperationalError,
    ProgrammingError,
)
from sqlalchemy.orm import Session

from gaitdash.errors import GaitdashError
from gaitdash.workspace.errors import DISK_FULL, StorageError, disk_errors, is_disk_full
from gaitdash.workspace.schema import Base

FILE_NAME = "gaitdash.sqlite"
MIGRATIONS = Path(__file__).parent / "migrations"
REVISIONS = tuple(sorted(path.name[:4] for path in MIGRATIONS.glob("versions/[0-9]*.py")))
_WRITE_LOCK = 0x67616974
_BUSY_TIMEOUT_S = 60.0
_VERSION_TABLE = Table(
    "alembic_version",
    MetaData(),
    Column("version_num", String(32), nullable=False),
    PrimaryKeyConstraint("version_num", name="alembic_version_pkc"),
)
# Alembic keeps the migration in progress in a module global.
_MIGRATING = threading.Lock()


class Database:
    """Readers see one snapshot and never wait. Writers take turns, across all machines.

    Writes are brief and rare in a lab, and one at a time makes check-then-write safe.
    """

    def __init__(self, folder: Path, url: str | None) -> None:
        self._engine = _postgresql(url) if url else _sqlite(folder / FILE_NAME)
        self._pid = os.getpid()
        self._writing = threading.local()
        self.is_sqlite = not url

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _connect(self) -> Iterator[Connection]:
        if self._pid != os.getpid():
            # Connections inherited through a fork belong to the parent.
            self._engine.dispose(close=False)
            self._pid = os.getpid()
        with disk_errors(), _database_errors(), self._engine.connect() as connection:
            yield connection

    def _begin(self, connection: Connection, *, write: bool) -> None:
        if self.is_sqlite:
            # A reader that turns writer would fail at once, without waiting for its turn.
            connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
        elif write:
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
        else:
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")

    @contextmanager
    def transaction(self, *, write: bool) -> Iterator[Connection]:
        with self._connect() as connection:
            self._begin(connection, write=write)
            yield connection
            if write:
                connection.commit()

    @contextmanager
    def schema_change(self) -> Iterator[Connection]:
        """Yield a write transaction in which migrations may run.

        SQLite alters a table by copying and dropping it. With foreign keys on, the drop would
        delete every row that belongs to one of its rows, so they are checked only at the end.
        """
        with self._connect() as connection:
            if self.is_sqlite:
                connection.detach()  # It must not return to the pool in this state.
                connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
            self._begin(connection, write=True)
            yield connection
            check_references(connection)
            connection.commit()

    @contextmanager
    def read(self) -> Iterator[Session]:
        with self.transaction(write=False) as connection, Session(connection) as db:
            yield db

    @contextmanager
    def write(self) -> Iterator[Session]:
        """Yield a transaction that is on disk when the block ends, or leaves no trace.

        A write within a write is part of the outer one.
        """
        if outer := getattr(self._writing, "db", None):
            yield outer
            return
        with self.transaction(write=True) as connection, Session(connection) as db:
            self._writing.db = db
            try:
                yield db
            finally:
                self._writing.db = None
            db.flush()

    def revision(self) -> str | None:
        """Return the schema's version, or None for an empty database."""
        with self.transaction(write=False) as connection:
            return schema_revision(connection)

    def upgrade(self) -> None:
        """Bring the schema up to date. An empty database is spared Alembic, which loads slowly."""
        with self.schema_change() as connection:
            if schema_revision(connection) is None:
                Base.metadata.create_all(connection, checkfirst=False)
                _VERSION_TABLE.create(connection)
                connection.execute(_VERSION_TABLE.insert().values(version_num=REVISIONS[-1]))
            else:
                migrate(connection, "head")

    def use_write_ahead_log(self) -> None:
        """Let SQLite's readers work beside its writer. The file remembers the choice.

        The switch fails at once, whatever the timeout, while another process is writing.
        """
        if not self.is_sqlite:
            return
        deadline = time.monotonic() + _BUSY_TIMEOUT_S
        with self._connect() as connection:
            while True:
                try:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL").all()
                    return
                except OperationalError as error:
                    is_busy = getattr(error.orig, "sqlite_errorname", "") == "SQLITE_BUSY"
                    if not is_busy or time.monotonic() > deadline:
                        raise
                time.sleep(0.05)

    def rebuild(self) -> bool:
        """Write the tables afresh, without the scraps of deleted rows. Say whether it worked.

        SQLite overwrites a deleted row, but not the copies that it left when pages were split.
        """
        tables = ", ".join(Base.metadata.tables)
        try:
            with self._connect() as connection:
                if self.is_sqlite:
                    connection.exec_driver_sql("PRAGMA temp_store = MEMORY")
                    connection.exec_driver_sql("VACUUM")
                else:
                    connection.execution_options(isolation_level="AUTOCOMMIT")
                    connection.detach()  # It must not return to the pool with this timeout.
                    connection.exec_driver_sql("SET lock_timeout = '5s'")
                    connection.exec_driver_sql(f"VACUUM (FULL, ANALYZE) {tables}")
        except StorageError:
            return False
        return True

    def empty_write_ahead_log(self) -> bool:
        """Drop the pages of deleted rows that SQLite's log still holds. Say whether it worked.

        SQLite raises no error when a reader outlasts the timeout. Nor does it wait for another
        checkpoint, hence the second try.
        """
        if not self.is_sqlite:
            return True
        with self._connect() as connection:
            for pause_s in (0, 0.5):
                time.sleep(pause_s)
                is_busy = connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar()
                if not is_busy:
                    return True
        return False


def check_references(connection: Connection) -> None:
    """Verify the foreign keys, which SQLite does not enforce during a `schema_change`."""
    is_sqlite = connection.dialect.name == "sqlite"
    if is_sqlite and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
        raise StorageError(
            "The records are damaged: some belong to others that do not exist. Nothing was "
            "changed. Restore an earlier backup."
        )


def schema_revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table(_VERSION_TABLE.name):
        return None
    return connection.scalar(select(_VERSION_TABLE))


def check_revision(revision: str, what: str) -> None:
    if revision not in REVISIONS:
        raise GaitdashError(
            f"{what} has schema version {revision}, from a newer gaitdash; this one reads up to "
            f"{REVISIONS[-1]}. Nothing was changed. Upgrade gaitdash to open it."
        )


def migrate(connection: Connection, revision: str) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _MIGRATING:
        command.upgrade(config, revision)


def _sqlite(path: Path) -> Engine:
    engine = create_engine(
        URL.create("sqlite", database=str(path)),
        # The driver must not begin transactions of its own: `transaction` does.
        connect_args={"timeout": _BUSY_TIMEOUT_S, "isolation_level": None},
        max_overflow=-1,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: Any) -> None:
        connection.execute("PRAGMA synchronous = FULL")
        # On macOS only `fullfsync` empties the disk's own cache, of the stored files as well.
        for switch in ("foreign_keys", "secure_delete", "fullfsync"):
            connection.execute(f"PRAGMA {switch} = ON")

    return engine


def _postgresql(url: str) -> Engine:
    try:
        parsed = make_url(url)
    except (ArgumentError, ValueError):
        parsed = None
    if parsed is None or parsed.get_backend_name() not in ("postgresql", "postgres"):
        raise GaitdashError(
            "GAITDASH_DATABASE_URL must look like postgresql://user:password@host/database. "
            "Leave it unset to use SQLite."
        )
    try:
        return create_engine(
            parsed.set(drivername="postgresql+psycopg"),
            connect_args={"connect_timeout": 10},
            pool_pre_ping=True,
            max_overflow=20,
            hide_parameters=True,
        )
    except ImportError as error:
        raise GaitdashError(
            "PostgreSQL needs the server extra: pip install 'gaitdash[server]'."
        ) from error


@contextmanager
def _database_errors() -> Iterator[None]:
    try:
        yield
    except (IntegrityError, ProgrammingError):
        raise
    except DatabaseError as error:
        if error.orig is not None and is_disk_full(error.orig):
            raise StorageError(DISK_FULL) from error
        cause = str(error.orig).partition("\n")[0].rstrip(".")
        raise StorageError(
            f"The workspace's database failed: {cause}. Nothing was changed. Check that its "
            "disk has space and that it can be reached, then run `gaitdash check`."
        ) from error
