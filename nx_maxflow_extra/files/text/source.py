"""Opens an input, and undoes its compression, encoding and line ends, in bounded steps."""

import codecs
import io
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import chain
from typing import IO, Any

import numpy as np
lazy import networkx as nx

from ...model.options import option
from ...model.warning import warn
from .foreign import binary_format

type File = str | os.PathLike[str] | IO[Any]
type Block = tuple[int, int, bytes]

BLOCK = 1 << 17
MAX_LINE = 1 << 20
MAX_EXPANDED = 1 << 30
MAX_RATIO = 200
ALWAYS_EXPANDED = 1 << 24

_COMPRESSED = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8))|(?P<xz>\xfd7zXZ\x00)"
    rb"|(?P<zip>PK\x03\x04)|(?P<zstd>\x28\xb5\x2f\xfd)"
)
# UTF-32's little-endian mark starts with UTF-16's. Without a mark, ASCII shows by its zeros.
_ENCODINGS = (
    (rb"\xff\xfe\x00\x00|\x00\x00\xfe\xff", "utf-32"),
    (rb"\xff\xfe|\xfe\xff", "utf-16"),
    (rb"\xef\xbb\xbf", "utf-8"),
    (rb"(?:[^\x00]\x00){2}", "utf-16-le"),
    (rb"(?:\x00[^\x00]){2}", "utf-16-be"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")


class Source:
    """An open input. `head` is the start of its text, from which to tell the format.

    A workbook has no text, but a `workbook`: its bytes, and how far they may expand.
    """

    workbook: tuple[IO[bytes], int] | None = None
    delimiter: str | None = None  # If it is known.
    places: list[str] | None = None  # What stands for each line, where a reader gives no lines.

    def __init__(self, name: str, chunks: Iterator[bytes], encoding: str | None) -> None:
        self.name = name
        start = _take(chunks, 1 << 12)
        marked = next((name for mark, name in _ENCODINGS if re.match(mark, start)), None)
        if not (marked or encoding) and (declared := _DECLARED.match(start)):
            # Text that reads as ASCII is not UTF-16, whatever it says.
            encoding = None if declared[1].lower().startswith(b"utf") else declared[1].decode()
        self._encoding, self._is_marked = marked or encoding, bool(marked)
        chunks = chain([start], chunks)
        if self._encoding not in (None, "utf-8"):
            chunks = self._as_utf8(chunks)
        self.head = _take(chunks, 1 << 12)
        while self.head.startswith(codecs.BOM_UTF8):
            self.head = self.head[3:]
        self._chunks = chain([self.head], chunks)
        if b"\0" in self.head:
            raise self.error(binary_format(self.head))

    def place(self, line: int | None = None) -> str:
        if self.places is not None and line is not None:
            return f"{self.name}, {self.places[line]}"
        return self.name if line is None else f"{self.name}, line {line}"

    def error(self, message: str, line: int | None = None) -> nx.NetworkXError:
        return nx.NetworkXError(f"{self.place(line)}: {message}")

    def warn(self, message: str, line: int | None = None) -> None:
        warn(f"{self.place(line)}: {message}")

    def _as_utf8(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        encoding, line = str(self._encoding), 1
        try:
            "".encode(encoding)  # Refuses codecs that are not for text.
            for text in codecs.iterdecode(chunks, encoding):
                line += text.count("\n")
                yield text.encode()
        except LookupError:
            raise self.error(f"the encoding {encoding!r} is unknown") from None
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].decode(encoding, "replace").count("\n")
            message = f"this is not {encoding} text"
            if not self._is_marked:
                message += f"; name the encoding with {option('encoding')}"
            raise self.error(message, line) from None

    def blocks(self, end: bytes = b"\n") -> Iterator[Block]:
        """Yield the number of a first line, a count of lines, and bytes that stop at an `end`.

        Every line ends with a bare line feed.
        """
        rest, line = b"", 1
        for chunk in _with_line_feeds(self._chunks):
            first = chunk.find(end)
            if len(rest) + (len(chunk) if first < 0 else first) > MAX_LINE:
                raise self.error(f"the line is longer than the limit of {MAX_LINE:,} bytes", line)
            if first < 0:
                rest += chunk
                continue
            stop = chunk.rfind(end) + 1
            block, rest = rest + chunk[:stop], chunk[stop:]
            count = count_of(b"\n", block)
            yield line, count, block
            line += count
        if rest := rest.rstrip(b"\x1a"):  # DOS's mark for the end of a file.
            yield line, rest.count(b"\n") + 1, rest + b"\n"

    def utf8_blocks(self, end: bytes = b"\n") -> Iterator[Block]:
        """Yield `blocks` in UTF-8. Text that is not is read as Windows-1252, with a warning."""
        any_utf8, first_other = False, None
        for line, count, block in self.blocks(end):
            if (zero := block.find(0)) >= 0:
                raise self.error("a zero byte is not text", line + block.count(b"\n", 0, zero))
            if not block.isascii():
                text, fault = None, None
                try:
                    block.decode()
                    any_utf8 = True
                except UnicodeDecodeError as error:
                    fault = line + block.count(b"\n", 0, error.start)
                    any_utf8 |= not block.decode(errors="ignore").isascii()
                    with suppress(UnicodeDecodeError):
                        text = None if self._encoding else block.decode("cp1252")
                # Where UTF-8 is mixed with a code page, one name would be read as two.
                if (fault and text is None) or (any_utf8 and (fault or first_other)):
                    message = f"this is not UTF-8 text; name the encoding with {option('encoding')}"
                    raise self.error(message, first_other or fault)
                if text is not None:
                    if not first_other:
                        message = (
                            "not UTF-8, so read as Windows-1252; "
                            f"{option('encoding')} names another"
                        )
                        self.warn(message, first_other := fault)
                    block = text.encode()
            yield line, count, block


def count_of(letter: bytes, data: bytes) -> int:
    """Count a byte, several times faster than `bytes.count` does."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == letter[0]))


def _take(chunks: Iterator[bytes], size: int) -> bytes:
    """Join chunks until they hold `size` bytes: a pipe may give a few at a time."""
    taken = b""
    while len(taken) < size and (chunk := next(chunks, None)) is not None:
        taken += chunk
    return taken


def _with_line_feeds(chunks: Iterable[bytes]) -> Iterator[bytes]:
    after_return = False
    for chunk in chunks:
        if after_return:
            chunk = chunk.removeprefix(b"\n")
        after_return = chunk.endswith(b"\r")
        yield chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in chunk else chunk


@contextmanager
def open_source(
    file: File,
    encoding: str | None = None,
    max_size: int | None = None,
    advance: Callable[[int], None] | None = None,
) -> Iterator[Source]:
    """Open a path, "-" or an open file. `advance` is told of the bytes that are read."""
    with ExitStack() as stack:
        if isinstance(file, str) and file == "-":
            if sys.stdin is None:
                raise nx.NetworkXError("standard input is closed")
            name, stream = "standard input", getattr(sys.stdin, "buffer", sys.stdin)
        elif isinstance(file, str | os.PathLike):
            name, stream = os.fspath(file), stack.enter_context(open(file, "rb"))
        elif hasattr(file, "read"):
            name, stream = str(getattr(file, "name", "the file")), file
        else:
            raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
        if isinstance(stream.read(0), str):
            encoding = "utf-8"
        chunks = _read(stream, advance)
        start = _take(chunks, 10)
        chunks = chain([start], chunks)
        workbook = None
        if method := _COMPRESSED.match(start):
            packed, limit = _spool(name, chunks, max_size, stack)
            if method.lastgroup == "zip" and _is_workbook(packed):
                chunks, workbook = iter(()), (packed, limit)
            else:
                chunks = _expand(name, str(method.lastgroup), packed, limit)
        source = Source(name, chunks, encoding)
        source.workbook = workbook
        yield source


def _read(stream: IO[Any], advance: Callable[[int], None] | None) -> Iterator[bytes]:
    while chunk := stream.read(BLOCK):
        if advance:
            advance(len(chunk))
        yield chunk.encode(errors="replace") if isinstance(chunk, str) else chunk


def _spool(
    name: str, chunks: Iterator[bytes], max_size: int | None, stack: ExitStack
) -> tuple[IO[bytes], int]:
    """Return a compressed file that can be read twice, and how far it may expand."""
    from tempfile import SpooledTemporaryFile

    packed = stack.enter_context(SpooledTemporaryFile(ALWAYS_EXPANDED))  # noqa: SIM115
    limit = MAX_EXPANDED if max_size is None else max_size
    for chunk in chunks:
        packed.write(chunk)
        if packed.tell() > 2 * limit + BLOCK:
            raise too_large(name, limit)
    if max_size is None:
        limit = min(limit, max(ALWAYS_EXPANDED, MAX_RATIO * packed.tell()))
    return packed, limit


def _is_workbook(packed: IO[bytes]) -> bool:
    import zipfile

    with suppress(Exception):  # Unpacking a damaged archive reports it.
        return "xl/workbook.xml" in zipfile.ZipFile(packed).namelist()
    return False


def _expand(name: str, method: str, packed: IO[bytes], limit: int) -> Iterator[bytes]:
    """Yield what `packed` expands to. That is measured first, so that a bomb is never parsed."""
    size, kept = 0, []
    for chunk in _unpack(name, method, packed):
        size += len(chunk)
        if size > limit:
            raise too_large(name, limit)
        if size <= ALWAYS_EXPANDED:
            kept.append(chunk)
    yield from kept if size <= ALWAYS_EXPANDED else _unpack(name, method, packed)


def too_large(name: str, limit: int) -> nx.NetworkXError:
    return nx.NetworkXError(
        f"{name}: it expands past the limit of {limit:,} bytes; "
        f"if you trust it, raise the limit with {option('max_size')}"
    )


def _unpack(name: str, method: str, packed: IO[bytes]) -> Iterator[bytes]:
    packed.seek(0)
    try:
        with _decompressor(method, packed) as stream:
            yield from iter(partial(stream.read, BLOCK), b"")
    except MemoryError:
        raise
    except Exception as error:  # Each library has its own classes for damaged data.
        raise nx.NetworkXError(f"{name}: cannot unpack this {method} file: {error}") from None


def _decompressor(method: str, packed: IO[bytes]) -> io.BufferedIOBase | IO[bytes]:
    from importlib import import_module

    if method == "zip":
        return _only_member(packed)
    module = {"bzip2": "bz2", "xz": "lzma", "zstd": "compression.zstd"}.get(method, method)
    stream: io.BufferedIOBase = import_module(module).open(packed, "rb")
    return stream


def _only_member(packed: IO[bytes]) -> IO[bytes]:
    import zipfile

    archive = zipfile.ZipFile(packed)
    members = [name for name in archive.namelist() if not re.search(r"/$|^__MACOSX/", name)]
    if {"[Content_Types].xml", "mimetype"} & set(members):
        raise ValueError("it is a spreadsheet or a document; save it as CSV or .xlsx first")
    if len(members) != 1:
        raise ValueError(f"it holds {len(members)} files, and must hold one")
    # Of zip's methods, Python expands only these in bounded steps.
    if archive.getinfo(members[0]).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("its method is not Deflate; unpack it first")
    return archive.open(members[0])
