"""Naming the format of data that was given to the wrong decompressor.

The first bytes only improve an error's message. They never cause an error, since raw deflate and
brotli have no signature, and their good data may start like anything else.
"""

from dataclasses import dataclass, field, replace
from typing import NoReturn, final

from metatyped.catalog._compression.phase import Advance, BadByteError, Phase

_SIGNATURES = {
    b"\x1f\x8b": "gzip",
    **dict.fromkeys([b"x\x01", b"x\x5e", b"x\x9c", b"x\xda"], "deflate"),  # with the zlib wrapper
    b"BZh": "bz2",
    b"\xfd7zXZ\0": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"P*M\x18": "zstd",  # a metadata frame, with which `pzstd` starts
    b"\x5d\0\0": "legacy .lzma",
    b"\x1f\x9d": "Unix .Z",
    b"\x04\x22\x4d\x18": "lz4",
    b"LZIP": "lzip",
    b"PK\3\4": "zip",
}
_LONGEST = max(map(len, _SIGNATURES))
_INCOMPLETE = {signature[:n] for signature in _SIGNATURES for n in range(len(signature))}


@final
@dataclass(frozen=True)
class Refused(Phase):
    """After a bad byte, while the rest of a signature may yet come. It raises that error again."""

    byte: int
    offset: int
    reason: str
    cause: BaseException | None = field(compare=False)

    def read(self, data: bytes) -> NoReturn:
        raise BadByteError(self.byte, self.offset, self.reason) from self.cause


@final
@dataclass(frozen=True)
class Identifying(Phase):
    """Wraps the phases of a frame, for as long as it may be in another format than `kind`."""

    kind: str
    inner: Phase
    head: bytes = b""
    """The first bytes of the frame that have been used, as many as a signature can have."""

    def has_more(self) -> bool:
        return self.inner.has_more()

    def read(self, data: bytes) -> Advance:
        head = self.head + data[: _LONGEST - len(self.head)]
        try:
            used, then, output = self.inner.read(data)
        except BadByteError as bad:
            if head in _INCOMPLETE:  # wait for the rest, or the message would depend on cuts
                refused = Refused(bad.byte, bad.offset - len(data), bad.reason, bad.__cause__)
                return Advance(len(data), replace(self, inner=refused, head=head))
            bad.reason = self.mismatch(head) or bad.reason
            raise
        if then is not None and (head in _INCOMPLETE or self.mismatch(head)):
            then = replace(self, inner=then, head=head[: len(self.head) + used])
        return Advance(used, then, output)

    def mismatch(self, head: bytes) -> str | None:
        """The reason for an error, if `head` starts with the signature of another format."""
        for signature, name in _SIGNATURES.items():
            if head.startswith(signature) and name != self.kind:
                return f"expected {self.kind} data, but this starts like {name} data"
        return None
