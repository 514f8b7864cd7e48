"""What a search or a proof has shown, once no law has failed."""

from dataclasses import dataclass, replace
from typing import Literal, Self


@dataclass(frozen=True)
class Finding:
    """How much is known about a converter. Evidence keeps it, and prints it."""

    grade: Literal["Tested", "Proved"]
    coverage: str
    """Which laws were met, and on what."""
    caveats: tuple[str, ...] = ()
    """Each way in which less was shown than the grade suggests, in a few words."""

    def but(self, *caveats: str) -> Self:
        """The same, with further caveats."""
        return replace(self, caveats=(*self.caveats, *caveats))
