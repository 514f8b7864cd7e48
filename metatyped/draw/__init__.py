"""Pictures of runs. Each prints as text, shows as SVG in a notebook, and has `svg()`."""

from metatyped._support.publishing import publish as _publish
from metatyped.draw._board import Board, board
from metatyped.draw._trace import Trace, trace

__all__ = ["Board", "Trace", "board", "trace"]

_publish(__name__)
