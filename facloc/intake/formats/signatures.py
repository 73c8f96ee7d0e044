"""How the binary formats begin. A file's suffix often says otherwise."""

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
GZIP = b"\x1f\x8b"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
SQLITE = b"SQLite format 3\0"
PARQUET = b"PAR1"
SHAPES = b"\0\0\x27\x0a"
NOT_TABLES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"Rar!", b"7z\xbc\xaf", b"II*\0")


def is_dbf(content: bytes) -> bool:
    """A version, a date, and two reserved bytes."""
    versions = b"\x03\x04\x30\x31\x83\x8b\xf5"
    return len(content) > 32 and content[0] in versions and content[12:14] == b"\0\0"
