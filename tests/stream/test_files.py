"""`stream_file` and `open_stream`, on the kinds of file that users hold."""

# ruff: noqa: SIM115 (the test that is given a file closes it)

import bz2
import codecs
import functools
import gzip
import io
import lzma
import mmap
import os
import socket
import sys
import tarfile
import tempfile
import threading
import tracemalloc
import urllib.request
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from random import Random
from subprocess import PIPE, Popen

import pytest
from support import cut

from metatyped import InvalidItemError, open_stream, stream_file
from metatyped.catalog import blocks, byte_lines, decompress, encode, flatten

DATA = b"pear\r\n" + Random(0).randbytes(70_000).hex().encode() + b"\nplum"  # over two reads
COPY = blocks(bytes, 1000) | flatten(bytes)
FILE_DRIVERS = {
    "stream_file": lambda file: bytes(stream_file(COPY, file)),
    "open_stream": lambda file: open_stream(COPY, file).read(),
}
every_file_driver = pytest.mark.parametrize("driver", FILE_DRIVERS.values(), ids=FILE_DRIVERS)


class Files(ExitStack):
    """Makes files that hold `DATA`, and closes them."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder

    def path(self, data=DATA):
        (self.folder / "data").write_bytes(data)
        return self.folder / "data"

    def opened(self, mode="rb", **options):
        return self.enter_context(self.path().open(mode, **options))

    def filled(self, file, data=DATA):
        file.write(data)
        file.seek(0)
        return file

    def in_a_thread(self, work):
        thread = threading.Thread(target=work)
        thread.start()
        self.callback(thread.join)

    def sent(self, file, data):
        def send():
            with suppress(ConnectionError), file:
                file.write(data)

        self.in_a_thread(send)

    def pipe(self, buffering=-1, data=DATA):
        reading, writing = os.pipe()
        self.sent(os.fdopen(writing, "wb"), data)
        return self.enter_context(os.fdopen(reading, "rb", buffering))

    def socket(self, mode, buffering=None):
        ours, theirs = socket.socketpair()
        with ours, theirs:
            self.sent(theirs.makefile("wb"), DATA)
            return self.enter_context(ours.makefile(mode, buffering))

    def tar_member(self, mode):
        archive, member = io.BytesIO(), tarfile.TarInfo("data")
        member.size = len(DATA)
        with tarfile.open(fileobj=archive, mode="w:gz") as tar:
            tar.addfile(member, io.BytesIO(DATA))
        file = self.pipe(data=archive.getvalue()) if "|" in mode else io.BytesIO(archive.getvalue())
        tar = self.enter_context(tarfile.open(fileobj=file, mode=mode))
        return tar.extractfile(tar.next())

    def zip_member(self, compression):
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w", compression) as zipped:
            zipped.writestr("data", DATA)
        return zipfile.ZipFile(archive).open("data")

    def url(self, body=DATA, status=200, **headers):
        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                self.send_response_only(status)
                for name, value in (headers or {"Content_Length": len(body)}).items():
                    self.send_header(name.replace("_", "-"), value)
                self.end_headers()
                self.wfile.write(body)

        server = self.enter_context(HTTPServer(("127.0.0.1", 0), Handler))
        server.timeout = 30
        self.in_a_thread(server.handle_request)
        return f"http://127.0.0.1:{server.server_port}"

    def by_urllib(self, *arguments, **options):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            return opener.open(self.url(*arguments, **options))
        except urllib.error.HTTPError as error:
            return error

    def by_urllib3(self, *arguments, **options):
        pool = self.enter_context(pytest.importorskip("urllib3").PoolManager())
        return pool.request("GET", self.url(*arguments, **options), preload_content=False)

    def werkzeug_request(self, **options):
        builder = pytest.importorskip("werkzeug.test").EnvironBuilder(method="POST", **options)
        return self.enter_context(self.enter_context(closing(builder)).get_request())

    def starlette_upload(self):
        file = self.filled(self.enter_context(tempfile.SpooledTemporaryFile(1000)))
        return pytest.importorskip("starlette.datastructures").UploadFile(file)


@pytest.fixture
def files(tmp_path):
    with Files(tmp_path) as files:
        yield files


class Proxy:
    def __init__(self, file):
        self.file = file

    def __getattr__(self, name):
        return getattr(self.file, name)


class Decrypting(Proxy):
    def read(self, size=-1):
        return self.file.read(size).swapcase()


class OnlyRead(io.BytesIO):
    def read(self, size=-1):
        return super().read(size).swapcase()


class OnlyRead1(io.BytesIO):
    def read1(self, size=-1):
        return super().read1(size).swapcase()


class NothingButRead1(io.BufferedIOBase):
    def __init__(self, data):
        self.read1 = io.BytesIO(data).read1


class BothPassedOn(Proxy):
    def read(self, size=-1):
        return self.file.read(size)

    def read1(self, size=-1):
        return self.file.read1(size)


def _patched(file):
    read = file.read
    file.read = functools.wraps(read)(lambda size: read(size).swapcase())
    return file


_CHUNKED = b"".join(b"%x\r\n%b\r\n" % (len(part), part) for part in [*cut(DATA, 9000), b""])
_UTF_16 = DATA.decode().encode("utf-16-le")
BINARY = {
    "open": lambda files: files.opened(),
    "open, unbuffered": lambda files: files.opened(buffering=0),
    "open, for update": lambda files: files.opened("r+b"),
    "BytesIO": lambda _: io.BytesIO(DATA),
    "tar": lambda files: files.tar_member("r:gz"),
    "tar, streamed": lambda files: files.tar_member("r|gz"),
    "zip, stored": lambda files: files.zip_member(zipfile.ZIP_STORED),
    "zip, deflated": lambda files: files.zip_member(zipfile.ZIP_DEFLATED),
    "zip, bzip2": lambda files: files.zip_member(zipfile.ZIP_BZIP2),
    "TemporaryFile": lambda files: files.filled(tempfile.TemporaryFile()),
    "NamedTemporaryFile": lambda files: files.filled(tempfile.NamedTemporaryFile()),
    "spooled": lambda files: files.filled(tempfile.SpooledTemporaryFile()),
    "spooled, on disk": lambda files: files.filled(tempfile.SpooledTemporaryFile(9)),
    "spooled, unbuffered": lambda files: files.filled(
        tempfile.SpooledTemporaryFile(9, buffering=0)
    ),
    "gzip": lambda files: gzip.open(files.path(gzip.compress(DATA))),
    "gzip, streamed": lambda files: gzip.open(files.pipe(data=gzip.compress(DATA))),
    "bz2": lambda files: bz2.open(files.path(bz2.compress(DATA))),
    "lzma": lambda files: lzma.open(files.path(lzma.compress(DATA, preset=0))),
    "EncodedFile": lambda _: codecs.EncodedFile(io.BytesIO(_UTF_16), "utf-8", "utf-16-le"),
    "a reader of a bytes codec": lambda _: codecs.getreader("hex")(io.BytesIO(DATA.hex().encode())),
    "mmap": lambda files: mmap.mmap(files.opened().fileno(), 0, access=mmap.ACCESS_READ),
    "pipe": lambda files: files.pipe(),
    "pipe, unbuffered": lambda files: files.pipe(0),
    "socket": lambda files: files.socket("rb"),
    "socket, unbuffered": lambda files: files.socket("rb", 0),
    "socket, both ways": lambda files: files.socket("rwb"),
    "a file: URL": lambda files: urllib.request.urlopen(files.path().as_uri()),
    "HTTP": lambda files: files.by_urllib(),
    "HTTP, chunked": lambda files: files.by_urllib(_CHUNKED, Transfer_Encoding="chunked"),
    "HTTPError": lambda files: files.by_urllib(status=404),
    "urllib3": lambda files: files.by_urllib3(),
    "urllib3, chunked": lambda files: files.by_urllib3(_CHUNKED, Transfer_Encoding="chunked"),
    "urllib3, gzip": lambda files: files.by_urllib3(gzip.compress(DATA), Content_Encoding="gzip"),
    "Werkzeug's body": lambda files: files.werkzeug_request(data=DATA).stream,
    "Werkzeug's upload": lambda files: files.werkzeug_request(
        data={"upload": (io.BytesIO(DATA), "name")}
    ).files["upload"],
    "Starlette's upload": lambda files: files.starlette_upload().file,
    "a proxy": lambda files: Proxy(files.pipe()),
    "a wrapper's own read": lambda _: Decrypting(io.BytesIO(DATA.swapcase())),
    "a proxy of that": lambda _: Proxy(Decrypting(io.BytesIO(DATA.swapcase()))),
    "a subclass's own read": lambda _: OnlyRead(DATA.swapcase()),
    "a subclass's own read1": lambda _: OnlyRead1(DATA),
    "an instance's own read": lambda _: _patched(io.BytesIO(DATA.swapcase())),
    "nothing but read1": lambda _: NothingButRead1(DATA),
    "a read1 that fails": lambda files: BothPassedOn(files.opened(buffering=0)),
}
if sys.version_info >= (3, 14):
    from compression import zstd

    BINARY["zstd"] = lambda files: zstd.open(files.path(zstd.compress(DATA)))

TEXT = {
    "open": lambda files: files.opened("r"),
    "StringIO": lambda _: io.StringIO("pear"),
    "TemporaryFile": lambda files: files.filled(tempfile.TemporaryFile("w+"), "pear"),
    "NamedTemporaryFile": lambda files: files.filled(tempfile.NamedTemporaryFile("w+"), "pear"),
    "spooled": lambda files: files.filled(tempfile.SpooledTemporaryFile(mode="w+"), "pear"),
    "gzip": lambda files: gzip.open(files.path(gzip.compress(DATA)), "rt"),
    "bz2": lambda files: bz2.open(files.path(bz2.compress(b"pear")), "rt"),
    "lzma": lambda files: lzma.open(files.path(lzma.compress(b"pear", preset=0)), "rt"),
    "zip": lambda files: io.TextIOWrapper(files.zip_member(zipfile.ZIP_STORED), "ascii"),
    "a codec's reader": lambda _: codecs.getreader("utf-8")(io.BytesIO(DATA)),
    "an empty one": lambda _: codecs.getreader("utf-8")(io.BytesIO()),
    "socket": lambda files: files.socket("r"),
}


@every_file_driver
@pytest.mark.parametrize("make", BINARY.values(), ids=BINARY)
def test_a_binary_file_gives_what_its_read_does(driver, make, files):
    with closing(make(files)) as file:
        assert driver(file) == DATA


@every_file_driver
@pytest.mark.parametrize("make", TEXT.values(), ids=TEXT)
def test_a_text_file_is_refused(driver, make, files):
    with closing(make(files)) as file, pytest.raises(TypeError, match="binary mode"):
        driver(file)


@every_file_driver
def test_an_async_file_is_refused(driver, files):
    with pytest.raises(TypeError, match=r"async.*upload's `file`"):
        driver(files.starlette_upload())


def test_standard_input_gives_each_line_as_it_comes():
    code = (
        "import sys; from metatyped import catalog, open_stream, stream_file\n"
        "print(next(stream_file(catalog.byte_lines(), sys.stdin.buffer)), flush=True)\n"
        "law = catalog.decode() | catalog.encode()\n"
        "print(open_stream(law, sys.stdin.buffer).readline(), flush=True)"
    )
    with Popen([sys.executable, "-c", code], stdin=PIPE, stdout=PIPE, bufsize=0) as child:
        for expected in b"b'pear'", b"b'pear\\n'":
            child.stdin.write(b"pear\n")
            assert child.stdout.readline().strip() == expected


@pytest.mark.parametrize("kind", ["proxy", "both ways", "HTTP", "urllib3", "Werkzeug"])
def test_a_socket_behind_another_object_is_still_prompt(kind, files):
    listener = files.enter_context(socket.create_server(("127.0.0.1", 0)))
    is_http, is_done = kind in ("HTTP", "urllib3"), threading.Event()

    def serve():
        connection, _ = listener.accept()
        with connection:
            if is_http:
                connection.recv(9999)
                connection.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 9999\r\n\r\n")
            connection.sendall(b"pear\npl")
            is_done.wait()

    client = pytest.importorskip("urllib3" if kind == "urllib3" else "http.client")
    storage = pytest.importorskip("werkzeug.datastructures").FileStorage
    files.in_a_thread(serve)
    files.callback(is_done.set)
    host, port = listener.getsockname()
    if kind == "urllib3":
        pool = files.enter_context(client.HTTPConnectionPool(host, port, timeout=10))
        file = pool.request("GET", "/", preload_content=False)
    elif kind == "HTTP":
        connection = files.enter_context(closing(client.HTTPConnection(host, port, timeout=10)))
        connection.request("GET", "/")
        file = connection.getresponse()
    else:
        ours = files.enter_context(socket.create_connection((host, port), timeout=10))
        file = ours.makefile("rwb" if kind == "both ways" else "rb")
        file = storage(file, "name") if kind == "Werkzeug" else Proxy(file)
    with closing(file):
        assert next(stream_file(byte_lines(), file)) == b"pear"


def test_a_file_with_no_line_ends_is_not_held_whole():
    law = blocks(bytes, 65_536)
    with tempfile.NamedTemporaryFile() as file:
        file.truncate(20_000_000)
        tracemalloc.start()
        try:
            assert sum(map(len, stream_file(law, file))) == 20_000_000
            file.seek(0)
            opened = open_stream(law, file)
            assert sum(map(len, iter(lambda: opened.read(9999), b""))) == 20_000_000
            assert tracemalloc.get_traced_memory()[1] < 1_000_000
        finally:
            tracemalloc.stop()


def test_reading_to_the_end_finds_the_damage_that_tarfile_does_not_reach():
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w:gz") as tar:
        tar.addfile(tarfile.TarInfo("pear.txt"))
    damaged = archive.getvalue()[:-8] + bytes(8)
    with open_stream(decompress("gzip"), cut(damaged, 1)) as file:
        with tarfile.open(fileobj=file, mode="r|") as tar:
            assert tar.getnames() == ["pear.txt"]
        with pytest.raises(InvalidItemError):
            file.read(65_536)


@pytest.mark.parametrize("read", [lambda file: file.read(6), lambda file: file.readline()])
def test_two_threads_read_each_record_once(read):
    records = [b"%05d\n" % n for n in range(10_000)]
    file = open_stream(encode(), cut(b"".join(records).decode(), 100))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(2) as threads:
            one, other = threads.map(lambda _: list(iter(lambda: read(file), b"")), range(2))
    finally:
        sys.setswitchinterval(interval)
    assert sorted(one + other) == records


def test_close_waits_for_a_blocked_read_which_gives_no_half_data():
    is_reading, may_time_out = threading.Event(), threading.Event()

    class Stuck:
        def read(self, _):
            if is_first.pop():
                return b"half"
            is_reading.set()
            may_time_out.wait()
            raise TimeoutError

    is_first = [False, True]
    file = open_stream(blocks(bytes, 1), Stuck())
    with ThreadPoolExecutor(2) as threads:
        read = threads.submit(file.read)
        is_reading.wait()
        close = threads.submit(file.close)
        with suppress(TimeoutError):
            close.result(0.02)
        may_time_out.set()
    assert (type(read.exception()), close.exception(), file.closed) == (TimeoutError, None, True)
    for late in file.read, file.readline, file.read1, file.peek, lambda: file.read(0):
        with pytest.raises(ValueError, match="closed"):
            late()


def test_a_wrong_argument_does_not_harm_the_file():
    file = open_stream(encode(), ["pe", "ar"])
    assert file.read(1) == b"p"
    for call in lambda: file.read("1"), lambda: file.readinto(b"1"), lambda: file.readline(1.5):
        with pytest.raises(TypeError):
            call()
    assert file.read() == b"ear"
