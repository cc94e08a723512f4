"""The store's tables, as the steps that make each format from the one before. Times are seconds from a session's start.

A released step never changes. A step only creates tables and indexes, so that a store which must stay as it is can be
given them in memory.
"""

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        """CREATE TABLE IF NOT EXISTS sessions (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            name TEXT NOT NULL,
            instance TEXT NOT NULL,
            source TEXT NOT NULL,
            device TEXT NOT NULL,
            started_at REAL NOT NULL,
            engine TEXT NOT NULL,
            given_key TEXT,
            channels TEXT,
            tempo_bpm REAL,
            meter TEXT,
            click_s REAL,
            length_s REAL NOT NULL,
            finished INTEGER NOT NULL,
            heard_key TEXT,
            first_chords TEXT NOT NULL
        )""",
        """CREATE TABLE IF NOT EXISTS events (
            session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
            time_s REAL NOT NULL,
            number INTEGER NOT NULL,
            data BLOB NOT NULL,
            PRIMARY KEY (session, time_s, number)
        ) WITHOUT ROWID""",
        """CREATE TABLE IF NOT EXISTS sound (
            session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
            first_frame INTEGER NOT NULL,
            first_accent INTEGER NOT NULL,
            time_s REAL NOT NULL,
            packed BLOB NOT NULL
        )""",
        "CREATE INDEX IF NOT EXISTS sound_by_time ON sound (session, time_s)",
    ),
    (
        """CREATE TABLE corrections (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
            step INTEGER NOT NULL,
            kind TEXT NOT NULL,
            value TEXT NOT NULL,
            start_s REAL,
            end_s REAL
        )""",
        "CREATE INDEX corrections_by_session ON corrections (session)",
        """CREATE TABLE imports (
            session INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
            file TEXT NOT NULL
        )""",
        "CREATE TABLE litter (file TEXT PRIMARY KEY)",
    ),
    (
        """CREATE TABLE readings (
            session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
            number INTEGER NOT NULL,
            hints TEXT NOT NULL,
            release TEXT NOT NULL,
            models TEXT NOT NULL,
            data BLOB NOT NULL,
            PRIMARY KEY (session, number, hints)
        )""",
        """CREATE TABLE undone (
            id INTEGER PRIMARY KEY,
            session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
            step INTEGER NOT NULL,
            kind TEXT NOT NULL,
            value TEXT NOT NULL,
            start_s REAL,
            end_s REAL,
            turn INTEGER NOT NULL
        )""",
        "CREATE INDEX undone_by_session ON undone (session)",
        """CREATE TABLE listings (
            session INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
            key TEXT,
            first_chords TEXT NOT NULL
        )""",
        """CREATE TABLE fingerprints (
            session INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
            fingerprint TEXT NOT NULL
        )""",
        "CREATE TABLE stars (session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE, time_s REAL NOT NULL)",
        "CREATE INDEX stars_by_session ON stars (session)",
        """CREATE TABLE ideas (
            session INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
            reading INTEGER NOT NULL,
            ideas TEXT NOT NULL
        )""",
        """CREATE TABLE search (
            session INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
            roots BLOB NOT NULL,
            steps BLOB NOT NULL,
            triads BLOB NOT NULL,
            times BLOB NOT NULL,
            words TEXT NOT NULL,
            lines TEXT NOT NULL
        )""",
        "CREATE TABLE set_lists (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL)",
        """CREATE TABLE set_songs (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            list INTEGER NOT NULL REFERENCES set_lists ON DELETE CASCADE,
            position INTEGER NOT NULL,
            session INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
            transpose INTEGER,
            capo INTEGER
        )""",
    ),
)
