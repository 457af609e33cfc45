"""The SQLite file that holds the rooms: where it is, its tables, and transactions on it."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from robauction.errors import InputError

SCHEMA_VERSION = 1
FOLDER_VARIABLE = "ROBAUCTION_DATA"

# Numbers are never reused (AUTOINCREMENT), so what is remembered under one cannot come to mean something else.
_TABLES = (
    """CREATE TABLE rooms (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        code TEXT NOT NULL UNIQUE,
        key_hash TEXT NOT NULL UNIQUE,
        invitation TEXT NOT NULL,
        scenario TEXT NOT NULL,
        lot INTEGER NOT NULL,
        erratic INTEGER NOT NULL,
        choices TEXT NOT NULL DEFAULT '{}',
        locked INTEGER NOT NULL DEFAULT 0,
        used REAL NOT NULL
    )""",
    """CREATE TABLE seats (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        room INTEGER NOT NULL REFERENCES rooms ON DELETE CASCADE,
        token_hash TEXT,
        nickname TEXT NOT NULL,
        bot INTEGER NOT NULL DEFAULT 0,
        removed INTEGER NOT NULL DEFAULT 0,
        earned REAL NOT NULL DEFAULT 0,
        UNIQUE (room, token_hash)
    )""",
    """CREATE TABLE rounds (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        room INTEGER NOT NULL REFERENCES rooms ON DELETE CASCADE,
        number INTEGER NOT NULL,
        step INTEGER,
        secret INTEGER NOT NULL,
        deadline REAL,
        closed INTEGER NOT NULL DEFAULT 0,
        setup TEXT NOT NULL,
        UNIQUE (room, number)
    )""",
    """CREATE TABLE places (
        round INTEGER NOT NULL REFERENCES rounds ON DELETE CASCADE,
        place INTEGER NOT NULL,
        seat INTEGER NOT NULL,
        value REAL NOT NULL,
        bid REAL,
        automatic INTEGER NOT NULL DEFAULT 0,
        won INTEGER,
        paid REAL,
        PRIMARY KEY (round, place)
    ) WITHOUT ROWID""",
)


def default_path() -> Path:
    folder = os.environ.get(FOLDER_VARIABLE) or platformdirs.user_data_dir("robauction", appauthor=False)
    return Path(folder) / "rooms.sqlite"


class Database:
    """One connection, which threads take in turn. Other processes may use the same file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._turn = threading.RLock()
        with self._explained():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(mode=0o600)
            self._connection = sqlite3.connect(path, timeout=10, isolation_level=None, check_same_thread=False)
            # With these a commit outlives the process at once, without waiting for the disk; deleted rows are wiped.
            for setting in ("journal_mode = WAL", "synchronous = NORMAL", "foreign_keys = ON", "secure_delete = ON"):
                self._connection.execute(f"PRAGMA {setting}")
        with self.transaction() as connection:
            (version,) = connection.execute("PRAGMA user_version").fetchone()
            if version > SCHEMA_VERSION:
                raise InputError(
                    f"The rooms were stored by a newer robauction (schema {version}). "
                    f"Upgrade it, or set {FOLDER_VARIABLE} to another folder."
                )
            if version == 0:
                for statement in (*_TABLES, f"PRAGMA user_version = {SCHEMA_VERSION}"):
                    connection.execute(statement)

    def rows(self, query: str, *arguments: object) -> list[tuple]:
        with self._turn, self._explained():
            return self._connection.execute(query, arguments).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All of it or none, with no other change in between."""
        with self._turn, self._explained():
            self._connection.execute("BEGIN IMMEDIATE")
            with self._connection:
                yield self._connection

    def wipe_log(self) -> None:
        """After a deletion, which leaves the old rows in the write-ahead log."""
        self.rows("PRAGMA wal_checkpoint(TRUNCATE)")

    def close(self) -> None:
        with self._turn:
            self._connection.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.DatabaseError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            raise InputError(
                f"The rooms cannot be stored ({cause}). Free some space, or set {FOLDER_VARIABLE} to another folder."
            ) from error
