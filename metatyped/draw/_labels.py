"""Values as text that stays text, in a terminal and in SVG."""

from html import escape
from unicodedata import combining, east_asian_width

from metatyped._support.show import printable, show

MOST_PIECES = 10_000

# The picture brings its own background, so it reads the same on a light page and a dark one.
PAPER, INK, FAINT, TILE = "#fbfaf7", "#1f2430", "#667085", "#e8edf5"
ITEM, OUTPUT = "#1d4ed8", "#b4400c"
CHARACTER = 8.6  # the width of one, at the size below


def label(value: object, width: int = 24) -> str:
    """A word as it is, and anything else as its `repr`."""
    bare = isinstance(value, str) and value and value == value.strip()
    return printable(str(value), width) if bare else show(value, width)


def columns(text: str) -> int:
    """How wide the text is in a terminal."""
    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def pad(text: str, width: int, fill: str = " ") -> str:
    """`str.center`, by columns."""
    spare = width - columns(text)
    return fill * (spare // 2) + text + fill * (spare - spare // 2)


def svg_text(x: float, y: float, text: str, color: str, anchor: str = "middle") -> str:
    place = f'x="{x:.0f}" y="{y + 5:.0f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{color}">{escape(text)}</text>'


def svg_box(x: float, y: float, width: float, height: float, fill: str, stroke: str) -> str:
    place = f'x="{x:.0f}" y="{y:.0f}" width="{width:.0f}" height="{height:.0f}"'
    return f'<rect {place} rx="5" fill="{fill}" stroke="{stroke}"/>'


def svg_document(title: str, width: float, height: float, shapes: list[str]) -> str:
    size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    font = 'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" role="img" {size} {font}>'
    background = svg_box(0, 0, width, height, PAPER, "none")
    return "\n".join([head, f"<title>{title}</title>", background, *shapes, "</svg>", ""])
