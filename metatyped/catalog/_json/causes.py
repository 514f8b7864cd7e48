"""Why a file that should be JSON is not: the usual causes, by the text that was refused."""

TRAILING_COMMA = "JSON allows no trailing comma: remove the one before this bracket"
CONTROL_CHARACTER = "Escape it, or close the string; strict=False allows raw tabs and line breaks"

_COMMENT = "JSON has no comments: remove them, or use a parser for JSON5 or JSONC"
_QUOTES = "JSON strings and keys need plain double quotes"
_PYTHON = "JSON spells true, false and null in lower case: write it with json.dumps, not str"

_ANYWHERE = {
    "/": _COMMENT,
    "#": _COMMENT,
    "`": "This looks like a Markdown fence: remove the lines of backticks round the JSON",
    "'": f"{_QUOTES}: if Python's str wrote this, use json.dumps",
    "\N{LEFT DOUBLE QUOTATION MARK}": f"{_QUOTES}, not a word processor's curly ones",
    "\N{RIGHT DOUBLE QUOTATION MARK}": f"{_QUOTES}, not a word processor's curly ones",
    "\N{NO-BREAK SPACE}": "This is a no-break space, as copied from a web page: use a plain one",
    "\N{BYTE ORDER MARK}": "A byte order mark may come only first: were two files joined?",
    "\0": "The text may be UTF-16 with no byte order mark: use decode('utf-16-le') or 'utf-16-be'",
    "\x1a": "This is the Ctrl-Z with which DOS ends a file: remove it",
    "\x1e": "This starts a record of a JSON text sequence: use split('\\x1e') | each(json.loads)",
    "T": _PYTHON,
    "F": _PYTHON,
    "No": _PYTHON,
}
_AT_THE_START = {
    "\x1f": "The file looks compressed: put decompress('gzip') before decode",
    "(": "If the file is compressed, put decompress('zstd') before decode",
    "B": "If the file is compressed, put decompress('bz2') before decode",
    "x": "If the file is compressed, put decompress('deflate') before decode",
    "P": "If the file is a ZIP archive, open it with zipfile",
    "<": "This looks like HTML or XML, such as an error page",
    "ï": "This is a byte order mark of UTF-8, read in another encoding: use decode('utf-8')",
    "ÿ": "This is a byte order mark of UTF-16, read in another encoding: use decode('utf-16')",
}


def likely_cause(token: str, position: int) -> str | None:
    """The cause and the cure, for a token that ends with the refused character at this position."""
    if position == 0 and token in _AT_THE_START:
        return _AT_THE_START[token]
    return _ANYWHERE.get(token, _ANYWHERE.get(token[-1]))
