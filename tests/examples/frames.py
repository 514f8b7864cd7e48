"""Length-prefixed frames: two bytes of length, most significant first, and then the payload."""

from collections.abc import AsyncIterator

from metatyped import Feeder, Reader, check_processor


async def frames(r: Reader[bytes]) -> AsyncIterator[bytes]:
    while not await r.at_end():
        size = int.from_bytes(await r.take(2))
        yield await r.take(size)


law = check_processor(frames, examples=[b"\0\2hi\0\0"])

if __name__ == "__main__":
    feeder = Feeder(law)
    print(feeder.feed(b"\0\2h"), feeder.feed(b"i\0"), feeder.feed(b"\0"), list(feeder.close()))
