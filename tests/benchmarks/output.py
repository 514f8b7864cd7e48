"""Text and bytes out: `into=`, `encode`, `compress` and `decompress`, against their libraries."""

import bz2
import codecs
import json
import lzma
import re
import sys
import zlib
from functools import partial
from random import Random

import brotli
from documents import record
from measure import Row, best, cut, exhaust

from metatyped import stream_chunks
from metatyped.catalog import compress, decode, decompress, encode, mask, substitute

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

SIZES = {"64 kB": 65_536, "1,400 B": 1_400}
KEY = r"tok_[0-9a-f]{8,}"
BROTLI_LEVEL = 5  # its default, 11, takes a minute on this input

COMPRESSORS = {
    "gzip": lambda: zlib.compressobj(wbits=31),
    "deflate": zlib.compressobj,
    "bz2": bz2.BZ2Compressor,
    "xz": lzma.LZMACompressor,
    "zstd": zstd.ZstdCompressor,
}
DECOMPRESSORS = {
    "gzip": lambda: zlib.decompressobj(31).decompress,
    "deflate": lambda: zlib.decompressobj().decompress,
    "bz2": lambda: bz2.BZ2Decompressor().decompress,
    "xz": lambda: lzma.LZMADecompressor().decompress,
    "zstd": lambda: zstd.ZstdDecompressor().decompress,
    "br": lambda: brotli.Decompressor().process,
}


def joined(law, chunks, into):
    exhaust(stream_chunks(law, chunks, into=into))


def compressed(kind, chunks):
    if kind == "br":
        compressor = brotli.Compressor(quality=BROTLI_LEVEL)
        return [*map(compressor.process, chunks), compressor.finish()]
    compressor = COMPRESSORS[kind]()
    return [*map(compressor.compress, chunks), compressor.flush()]


def by_hand(chunks, secret):
    """It misses a secret that a cut divides."""
    texts = codecs.iterdecode(chunks, "utf-8")
    return compressed("gzip", (text.replace(secret, "***").encode() for text in texts))


def rows():
    random = Random(0)
    lines = (json.dumps(record(random, n), ensure_ascii=False) + "\n" for n in range(30_000))
    text = "".join(lines)
    data = text.encode()
    keyed = re.sub("Paris", lambda m: "tok_0123abcd" if random.random() < 0.1 else m[0], text)
    contents = {"JSON": data, "random": random.randbytes(2_000_000)}
    packed = {
        (kind, name): b"".join(compressed(kind, [content]))
        for kind in DECOMPRESSORS
        for name, content in contents.items()
    }
    for label, size in SIZES.items():

        def row(work, ours, theirs, at_most, rounds=9, label=label):
            target = {"at_most": at_most} if label == "64 kB" else {}
            return Row(f"{work}, {label}", *best(ours, theirs, rounds=rounds), **target)

        for name, content in ("accented", data), ("ASCII", ascii(text).encode()):
            chunks = cut(content * 4, size)
            yield row(
                f"decode / the incremental decoder, {name}",
                partial(joined, decode(), chunks, str),
                lambda c=chunks: exhaust(map(codecs.getincrementaldecoder("utf-8")().decode, c)),
                1.5,
            )
        yield row(
            "substitute with a literal prefix / re.sub",
            partial(joined, substitute(KEY, "[KEY]"), cut(keyed, size), str),
            partial(re.sub, KEY, "[KEY]", keyed),
            2,
        )
        for (kind, name), frame in packed.items():
            chunks = cut(frame, size)
            yield row(
                f"decompress / its library, {kind}, {name}",
                partial(joined, decompress(kind), chunks, bytes),
                lambda k=kind, c=chunks: exhaust(map(DECOMPRESSORS[k](), c)),
                1.25,
                rounds=3 if kind == "bz2" else 15,
            )
        for kind in DECOMPRESSORS:
            chunks = cut(data[:1_000_000] if kind in ("bz2", "xz") else data, size)
            law = compress(kind, level=BROTLI_LEVEL if kind == "br" else None)
            ours, theirs = partial(joined, law, chunks, bytes), partial(compressed, kind, chunks)
            yield row(f"compress / its library, {kind}", ours, theirs, 1.25, rounds=5)
        chunks = cut(keyed.encode(), size)
        law = decode() | mask(["tok_0123abcd"]) | encode() | compress("gzip")
        yield row(
            "decode | mask | encode | compress / by hand",
            partial(joined, law, chunks, bytes),
            partial(by_hand, chunks, "tok_0123abcd"),
            1.5,
        )
