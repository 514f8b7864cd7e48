"""A redactor written as a specification, and checked against `re.sub`."""

import re

from metatyped import check_streaming, stream_chunks

KEY = re.compile(r"tok_[0-9a-f]{8,}")
OPEN = re.compile(r"(?:t|to|tok|tok_[0-9a-f]*)\Z")


class Redactor:
    initial = ""

    def consume(self, text: str, letter: str) -> str:
        return text + letter

    def flush(self, text: str) -> tuple[str, str] | None:
        if key := KEY.match(text):
            return "[KEY]", text[key.end() :]
        return (text[0], text[1:]) if text else None

    def produce(self, text: str) -> tuple[str, str] | None:
        return None if OPEN.match(text) else self.flush(text)


spec = Redactor()
law = check_streaming(
    spec,
    examples=["use tok_0123abcd99 now", "tok_12 tok_00000000"],
    expected=lambda text: KEY.sub("[KEY]", text),
    flush=spec.flush,
)

if __name__ == "__main__":
    print(list(stream_chunks(law, ["use tok_0123", "abcd99 now"], into=str)))
