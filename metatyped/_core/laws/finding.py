"""What a search or a proof has shown, and its grade.

The search returns a `Finding[Tested]` and the prover a `Finding[Proved]`. Evidence takes its grade
from the finding that it stores, so a type checker rejects a grade that no check has earned.
"""

from dataclasses import dataclass, replace
from typing import Generic, Self, final

from typing_extensions import TypeVar


class Tested:
    """The grade of a law that held in every case that was tried.

    It is the default, so `Processor[A, B]` means `Processor[A, B, Tested]`.
    """

    __test__: bool = False  # stops pytest from collecting `Tested` as a test class


@final
class Proved(Tested):
    """The grade of a law that holds in all cases. It serves wherever `Tested` is asked for.

    A function that takes a `Processor[A, B, Proved]` accepts only evidence from `prove_streaming`,
    and pipelines made of nothing else.
    """


Grade = TypeVar("Grade", bound=Tested)
Grade_co = TypeVar("Grade_co", bound=Tested, covariant=True, default=Tested)


@dataclass(frozen=True)
class Finding(Generic[Grade_co]):
    """How much is known about a converter, once no law has failed. Evidence stores it."""

    grade: type[Grade_co]
    coverage: str
    """Which laws were checked, and on what."""
    caveats: tuple[str, ...] = ()
    """Each way in which less was shown than the grade suggests, in a few words."""

    def but(self, *caveats: str) -> Self:
        """A copy of this finding, with `caveats` added."""
        return replace(self, caveats=(*self.caveats, *caveats))
