"""Formatting values as labels that are safe to show in a terminal and in SVG."""

from html import escape
from unicodedata import combining, east_asian_width

from metatyped._support.show import printable, show

MOST_PIECES = 10_000
"""The most pieces in a board, or steps in a trace."""

# The picture brings its own background, so it reads the same on a light page and a dark one.
PAPER = "#fbfaf7"
INK = "#1f2430"
FAINT = "#667085"
TILE = "#e8edf5"
ITEM = "#1d4ed8"
OUTPUT = "#b4400c"

CHARACTER = 8.6  # the width of a character in pixels, in the font of `svg_document`
_BASELINE_OFFSET = 5  # pixels from the middle of a line of that font down to its baseline


def label(value: object, width: int = 24) -> str:
    """Show a value by its `repr`, but a string without quotes, unless it is empty or padded."""
    if isinstance(value, str) and value != "" and value == value.strip():
        return printable(str(value), width)
    return show(value, width)


def columns(text: str) -> int:
    """How wide the text is in a terminal."""
    width = 0
    for character in text:
        if not combining(character):
            width += 2 if east_asian_width(character) in ("W", "F") else 1
    return width


def pad(text: str, width: int, fill: str = " ") -> str:
    """Like `str.center`, but measured in terminal columns, where some characters take two."""
    spare = width - columns(text)
    return fill * (spare // 2) + text + fill * (spare - spare // 2)


def svg_text(x: float, y: float, text: str, color: str, anchor: str = "middle") -> str:
    """A line of text, whose middle is at the height `y`."""
    place = f'x="{x:.0f}" y="{y + _BASELINE_OFFSET:.0f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{color}">{escape(text)}</text>'


def svg_box(x: float, y: float, width: float, height: float, fill: str, stroke: str) -> str:
    """A rounded rectangle, from its top left corner."""
    place = f'x="{x:.0f}" y="{y:.0f}" width="{width:.0f}" height="{height:.0f}"'
    return f'<rect {place} rx="5" fill="{fill}" stroke="{stroke}"/>'


def svg_document(title: str, width: float, height: float, shapes: list[str]) -> str:
    """The shapes on a background. Later ones cover earlier ones."""
    size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    font = 'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" role="img" {size} {font}>'
    background = svg_box(0, 0, width, height, PAPER, "none")
    return "\n".join([head, f"<title>{title}</title>", background, *shapes, "</svg>", ""])
