import bz2
import gzip
import io
import lzma
import os
import tracemalloc
import zipfile

import networkx as nx
import pytest

from nx_maxflow_extra import read_dimacs
from nx_maxflow_extra.files.text import source
from nx_maxflow_extra.files.writers.atomic import replacing

TEXT = b"p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n"


def zipped(data, names=("network.max",)):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data)
    return stream.getvalue()


PACKERS = pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])


def value(data, **options):
    return read_dimacs(io.BytesIO(data), **options).edges[1, 2]["capacity"]


@PACKERS
def test_compression_is_told_from_the_content(pack):
    assert value(pack(TEXT)) == value(pack(TEXT.decode().encode("utf-16"))) == 5


@PACKERS
def test_a_damaged_archive_is_an_error(pack):
    with pytest.raises(nx.NetworkXError, match="cannot unpack"):
        value(pack(TEXT)[:-6])


@PACKERS
def test_max_size_is_the_exact_limit(pack):
    assert value(pack(TEXT), max_size=len(TEXT)) == 5
    with pytest.raises(nx.NetworkXError, match="expands past the limit of 29 bytes"):
        value(pack(TEXT), max_size=len(TEXT) - 1)


def test_a_file_too_large_to_keep_is_expanded_again(monkeypatch):
    monkeypatch.setattr(source, "ALWAYS_EXPANDED", 20)
    assert value(gzip.compress(TEXT)) == 5


def refused(stream, message):
    """Return the most memory that refusing `stream` takes."""
    tracemalloc.start()
    try:
        with pytest.raises(nx.NetworkXError, match=message):
            read_dimacs(stream)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_bomb_of_valid_arcs_is_refused_before_it_is_parsed():
    bomb = gzip.compress(b"p max 2 999999999\n") + gzip.compress(b"a 1 2 1\n" * 2**17) * 100
    assert refused(io.BytesIO(bomb), "max_size=") < 24e6


class Endless:
    def __init__(self, byte):
        self.byte = byte

    def read(self, size):
        return self.byte * size


@pytest.mark.parametrize(("byte", "message"), [(b"c", "line 1: .* longer"), (b"\0", "not a text")])
def test_an_endless_line_is_refused(byte, message):
    assert refused(Endless(byte), message) < 4e6


def test_a_header_allocates_nothing():
    assert refused(io.BytesIO(b"p max 268000000 1000000000\na 1 2 3\n"), "only 1;") < 4e6


@pytest.mark.parametrize(
    ("names", "message"), [(["a", "b"], "holds 2 files"), (["[Content_Types].xml"], "as CSV")]
)
def test_a_zip_must_hold_one_network(names, message):
    with pytest.raises(nx.NetworkXError, match=message):
        value(zipped(TEXT, names))


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    (path := tmp_path / "flows.csv").write_text("old")

    def fail():
        with replacing(path) as stream:
            stream.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_replacing_keeps_a_link_and_a_mode(tmp_path):
    (path := tmp_path / "private").touch(0o600)
    (link := tmp_path / "link").symlink_to(path)
    with replacing(link) as stream:
        stream.write(b"new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )
