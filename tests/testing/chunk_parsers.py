"""Right transducers for real formats, in which `faults.py` plants faults.

Each has one `message` as its example, and `parts` from which brute force makes other inputs.
"""

import re

NAMES = ["Lines", "Netstrings", "Telnet", "Csv", "Redactor", "Percent", "Varints", "Ansi"]


class Lines:
    message = "one\r\ntwo\n\nthree\rfour"
    parts = ("a", "bc", "\r", "\n", "\r\n")
    initial = ("", False)

    def step(self, state, chunk):
        buffer, after_cr = state
        text = chunk[1:] if after_cr and chunk[0] == "\n" else chunk
        *lines, rest = (buffer + text).replace("\r\n", "\n").replace("\r", "\n").split("\n")
        return lines, (rest, chunk[-1] == "\r")

    def finish(self, state):
        return [state[0]] if state[0] else []


class Netstrings:
    message = b"5:hello,0:,12:hello, world,"
    parts = (b"1:a,", b"0:,", b"10:0123456789,", b"2:,:,", b"3:ab", b"x")
    initial = b""

    def step(self, buffer, chunk):
        data, found = buffer + chunk, []
        while (colon := data.find(b":")) >= 0:
            size = int(data[:colon])
            end = colon + 1 + size
            if size < 0:
                raise ValueError("a negative length")
            if len(data) < end + 1:
                break
            if data[end : end + 1] != b",":
                raise ValueError("no comma")
            found.append(data[colon + 1 : end])
            data = data[end + 1 :]
        return found, data

    def finish(self, buffer):
        if buffer:
            raise ValueError("cut short")
        return []


class Telnet:
    message = b"hi\xff\xfb\x01 there\xff\xff!\xff\xf1."
    parts = (b"a", b"\xff\xff", b"\xff\xfb\x01", b"\xff\xfe\xff", b"\xff\xf1", b"\xff", b"\xff\xfa")
    initial = b""

    def step(self, buffer, chunk):
        data, text = buffer + chunk, b""
        while (at := data.find(255)) >= 0:
            text, data = text + data[:at], data[at:]
            if len(data) < 2:
                return text, data
            size = 3 if data[1] >= 251 and data[1] != 255 else 2
            if len(data) < size:
                return text, data
            if data[1] == 255:
                text += b"\xff"
            data = data[size:]
        return text + data, b""

    def finish(self, buffer):
        return b""


class Csv:
    message = 'a,"b ""c""",d\n"e\nf",g\n'
    parts = ("a", ",", "\n", '"', '""', '"x,y"')
    initial = ("", False)

    def step(self, state, chunk):
        (buffer, quoted), rows, start = state, [], 0
        for at, letter in enumerate(chunk):
            if letter == '"':
                quoted = not quoted
            elif letter == "\n" and not quoted:
                rows.append(buffer + chunk[start:at])
                buffer, start = "", at + 1
        return rows, (buffer + chunk[start:], quoted)

    def finish(self, state):
        return [state[0]] if state[0] else []


class Redactor:
    message = "use SECRET or SEC, SESECRET"
    parts = ("S", "SE", "SECRE", "SECRET", "T", " ")
    initial = ""

    def step(self, buffer, chunk):
        *before, last = (buffer + chunk).split("SECRET")
        keep = 5
        while keep > 0 and not last.endswith("SECRET"[:keep]):
            keep -= 1
        cut = len(last) - keep
        return "***".join([*before, last[:cut]]), last[cut:]

    def finish(self, buffer):
        return buffer


class Percent:
    message = b"a%20b+c%2Fd"
    parts = (b"a", b"%", b"%4", b"%41", b"+", b"%zz", b"1")
    initial = b""

    def step(self, buffer, chunk):
        data = buffer + chunk
        open_escape = re.search(rb"%[0-9A-F]?\Z", data)
        cut = open_escape.start() if open_escape else len(data)
        text = data[:cut].replace(b"+", b" ")
        return re.sub(rb"%([0-9A-F]{2})", lambda m: bytes([int(m[1], 16)]), text), data[cut:]

    def finish(self, buffer):
        return buffer


class Varints:
    message = b"\x02hi\x00\x83\x00abc\x01z"
    parts = (b"\x00", b"\x01a", b"\x81\x00b", b"\x80\x01" + b"x" * 128, b"\x80", b"\x7f")
    initial = b""

    def step(self, buffer, chunk):
        data, found = buffer + chunk, []
        while True:
            size = at = 0
            while at < len(data) and data[at] >= 128:
                size += (data[at] - 128) << (7 * at)
                at += 1
            if at >= len(data):
                return found, data
            end = at + 1 + size + (data[at] << (7 * at))
            if len(data) < end:
                return found, data
            found.append(data[at + 1 : end])
            data = data[end:]

    def finish(self, buffer):
        return [buffer] if buffer else []


class Ansi:
    message = "a\x1b[1;31mred\x1b[0m b"
    parts = ("a", "\x1b", "[", "\x1b[", "1;", "m", "\x1b[0m")
    initial = ""

    def step(self, buffer, chunk):
        text = buffer + chunk
        start = text.rfind("\x1b")
        is_open = start >= 0 and re.fullmatch(r"\x1b(\[[0-9;]*)?", text[start:]) is not None
        cut = start if is_open else len(text)
        return re.sub(r"\x1b\[[0-9;]*m", "", text[:cut]), text[cut:]

    def finish(self, buffer):
        return buffer
