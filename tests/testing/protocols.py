"""Eight right converters, as people write them. Each has a message, and the parts of others."""

import re


class Buffer:
    def consume(self, buffer, item):
        return buffer + (item if isinstance(item, str) else bytes([item]))

    def flush(self, buffer):
        if buffer:
            raise ValueError("truncated")


class Redis(Buffer):
    initial = b""
    message = b"+OK\r\n$5\r\nhello\r\n:42\r\n$-1\r\n$0\r\n\r\n"
    parts = (
        b"+\r\n",
        b"-ERR x\r\n",
        b":7\r\n",
        b"$-1\r\n",
        b"$2\r\n\r\n\r\n",
        b"$12\r\n" + b"y" * 12,
    )

    def produce(self, data):
        end = data.find(b"\r\n")
        if end < 0:
            return None
        head, rest = data[:end], data[end + 2 :]
        if head[:1] != b"$":
            return head, rest
        size = int(head[1:])
        if size < 0:
            return None, rest
        if len(rest) < size + 2:
            return None
        return rest[:size], rest[size + 2 :]


class Chunked(Buffer):
    initial = b""
    message = b"4\r\nWiki\r\nA;x=1\r\npedia in\r\n\r\n0\r\n\r\n"
    parts = (
        b"1\r\na\r\n",
        b"0\r\n\r\n",
        b"2;e\r\n\r\n\r\n",
        b"f" * 70,
        b"10\r\n" + b"z" * 16 + b"\r\n",
    )

    def produce(self, data):
        end = data.find(b"\r\n", 0, 66)
        if end < 0:
            if len(data) >= 66:
                raise ValueError("the size line is too long")
            return None
        size = abs(int(data[:end].split(b";")[0], 16))
        stop = end + 2 + size
        if len(data) < stop + 2:
            return None
        if data[stop : stop + 2] != b"\r\n":
            raise ValueError("no CRLF after a chunk")
        return data[end + 2 : stop], data[stop + 2 :]


class WebSocket(Buffer):
    initial = b""
    message = b"\x81\x05Hello\x81\x82\x01\x02\x03\x04Ik\x89\x00"
    parts = b"\x81\x01a", b"\x8a\x80mask", b"\x82\x7e\x00\x02hi", b"\x82\x7e\x01\x01" + b"x" * 257

    def produce(self, data):
        if len(data) < 2:
            return None
        size, at = data[1] & 127, 2
        if size == 126:
            if len(data) < 4:
                return None
            size, at = int.from_bytes(data[2:4]), 4
        mask = bytes(4)
        if data[1] >= 128:
            mask, at = data[at : at + 4], at + 4
        if len(data) < at + size:
            return None
        payload = bytes(b ^ mask[n % 4] for n, b in enumerate(data[at : at + size]))
        return (data[0] & 15, payload), data[at + size :]


class Telnet(Buffer):
    initial = b""
    message = b"login:\xff\xfb\x01 a\xff\xffb\xff\xfa\x18\x00xterm\xff\xf0\xff\xf1ok"
    parts = (
        b"a",
        b"\xff\xff",
        b"\xff\xf9",
        b"\xff\xfe\x03",
        b"\xff\xfc\xff",
        b"\xff\xfa\x1f\xff\xf0",
    )

    def produce(self, data):
        if not data:
            return None
        if data[0] != 255:
            return data[0], data[1:]
        if len(data) < 2:
            return None
        if data[1] == 255:
            return 255, data[2:]
        if data[1] == 250:
            end = data.find(b"\xff\xf0", 2)
            if end < 0:
                return None
            return ("sub", data[2:end]), data[end + 2 :]
        size = 3 if data[1] >= 251 else 2
        if len(data) < size:
            return None
        return ("command", data[1:size]), data[size:]


class Events(Buffer):
    initial = ""
    message = "event: add\r\ndata: 1\r\n\r\n: ping\n\ndata: a\ndata: b\n\n"
    parts = "data: x", "id: 7", "\n", "\r", "\r\n", "\n\n", ":"

    def produce(self, text):
        end = re.search(r"[\r\n]", text)
        if end is None:
            return None
        at = end.start()
        if text[at] == "\r" and at + 1 == len(text):
            return None
        size = 2 if text[at : at + 2] == "\r\n" else 1
        name, _, value = text[:at].partition(":")
        return (name, value.removeprefix(" ")), text[at + size :]


class Csv(Buffer):
    initial = ""
    message = 'id,note\n1,"a ""b"", c"\n2,"x\ny"\n'
    parts = "ab", ",", "\n", '""', '"q"', '"a,b"', '""""', '"'

    def produce(self, text):
        if text[:1] != '"':
            end = re.search(r"[,\n]", text)
            if end is None:
                return None
            return (text[: end.start()], end[0] == "\n"), text[end.end() :]
        stop = re.match(r'"(?:[^"]|"")*+', text).end()
        if stop + 1 >= len(text):
            return None
        if text[stop + 1] not in ",\n":
            raise ValueError("text after a closing quote")
        return (text[1:stop].replace('""', '"'), text[stop + 1] == "\n"), text[stop + 2 :]


class Thoughts(Buffer):
    initial = ""
    message = "<think>is 1 < 2?</think>Yes: <b>true</b>"
    parts = "<think>", "</think>", "<", "</", "<think", "</think", "a", ">"

    def produce(self, text):
        if text.startswith("<think>"):
            return "OPEN", text[7:]
        if text.startswith("</think>"):
            return "CLOSE", text[8:]
        if len(text) < 7 and "<think>".startswith(text):
            return None
        if len(text) < 8 and "</think>".startswith(text):
            return None
        return text[0], text[1:]

    def flush(self, text):
        return (text[0], text[1:]) if text else None


class Redactor(Buffer):
    initial = ""
    message = "use tok_0123abcd99 now, not tok_12"
    parts = "tok_", "tok", "t", " ", "0123abc", "d", "f" * 30, "tok_" + "9" * 64

    def produce(self, text):
        if len(text) < 4 and "tok_".startswith(text):
            return None
        if text.startswith("tok_"):
            digits = len(re.match("[0-9a-f]*", text[4:68])[0])
            if digits < 64 and 4 + digits == len(text):
                return None
            if digits >= 8:
                return "[KEY]", text[4 + digits :]
        return text[0], text[1:]

    def flush(self, text):
        if re.match("tok_[0-9a-f]{8}", text):
            return "[KEY]", ""
        return (text[0], text[1:]) if text else None


NAMES = ["Redis", "Chunked", "WebSocket", "Telnet", "Events", "Csv", "Thoughts", "Redactor"]
