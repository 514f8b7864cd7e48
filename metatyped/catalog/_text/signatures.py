"""Guessing from its first bytes why some input is not text in the expected encoding."""

_WRONG_ENCODING = "It starts with the byte order mark of {0}: use decode({1!r})"
_COMPRESSED = "It looks like {0} data: put decompress({0!r}) before decode"

# Advice for input that starts with these bytes. No key goes past the first byte that is invalid in
# UTF-8, since later bytes may not have arrived when the error is raised.
_CAUSES = {
    b"\xff": _WRONG_ENCODING.format("UTF-16, as PowerShell writes (or of UTF-32)", "utf-16"),
    b"\xfe": _WRONG_ENCODING.format("UTF-16", "utf-16"),
    b"\0\0\xfe": _WRONG_ENCODING.format("UTF-32", "utf-32"),
    b"\x1f\x8b": _COMPRESSED.format("gzip"),
    b"x\x9c": _COMPRESSED.format("deflate"),
    b"x\xda": _COMPRESSED.format("deflate"),
    b"x\x01": _COMPRESSED.format("deflate"),
    b"BZh": _COMPRESSED.format("bz2"),
    b"\xfd": _COMPRESSED.format("xz"),
    b"(\xb5": _COMPRESSED.format("zstd"),
    b"PK\3\4": "It looks like a ZIP archive, such as an .xlsx file: open it with zipfile",
}

LONGEST_SIGNATURE = max(map(len, _CAUSES))


def likely_cause(codec: str, head: bytes) -> str:
    """A sentence with the likely cause of a decoding error, and its cure."""
    if codec not in ("utf-8", "ascii"):
        return "Check the encoding, or use errors='replace'"
    for signature, cause in _CAUSES.items():
        if head.startswith(signature):
            return cause
    other = "decode('cp1252')" if codec == "utf-8" else "decode('utf-8') or decode('cp1252')"
    return (
        f"It may be in another encoding, as Windows programs often write: try {other}, or "
        "errors='replace'"
    )
