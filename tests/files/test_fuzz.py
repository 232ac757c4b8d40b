"""Mangled files give a network or an error, and each scanner agrees with the general reader."""

import io
import warnings
from decimal import Decimal

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nx_maxflow_extra import read_network
from nx_maxflow_extra.files.readers import graphml
from nx_maxflow_extra.files.tables import rows
from nx_maxflow_extra.files.text import source
from nx_maxflow_extra.files.text.numerals import parse_local
from nx_maxflow_extra.files.text.texts import Names, chunk_of

ELEMENTS = """<node id="a &amp; b"><data key="n">A</data></node> <node id='é'/>
<edge source="a &amp; b" target="é"><data key="c"> 1.5</data><data key="n">x</data></edge>
<edge id="e" source="é" target="c" directed="false"/>
<!-- <edge source="x" target="y"/> -->
<edge source="c" target="é">
  <data key="d">7</data>
</edge>
"""
GRAPHML = (
    '<graphml><key id="c" for="edge" attr.name="capacity"><default>3</default></key>'
    '<key id="d" attr.name="capacity"/><key id="n" attr.name="name"/>'
    f'<graph edgedefault="directed">\n<node id="c"></node>{ELEMENTS}</graph></graphml>'
)
SAMPLES = {
    "table": 'from,to,capacity,note\na,"b, c",1.5,"6"" pipe"\n\n "é" , a ,2\nb,a,inf,\n',
    "list": '# nodes\n3 3\n1 2 5\n2\t"x y"  1e2 \n% c\n3 1 .5\n',
    "konect": "% bip positive\n1 1 2 9\n2 1 3 9\n",
    "square": ",a,b\na,0,5\nb,1,0\n",
    "dicts": "a b {'capacity': 5, 'x': [1, 'a,']}\nb c {'capacity': Decimal('2.5')}\n",
    "tntp": "<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 2\n~ init term capacity ;\n1 2 5 ;\n2 3 4;\n",
    "mtx": "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 4\n3 2 3\n",
    "dense": "%%MatrixMarket matrix array real general\n2 2\n0\n1\n2\n0\n",
    "json": '{"directed": true, "nodes": [{"id": "a", "name": "A"}, {"id": [1]}],\n'
    '"links": [{"source": "a", "target": [1], "capacity": 2.5}]}',
    "graphml": GRAPHML,
}
junk = st.binary(max_size=2) | st.text(",;\"'\n\t 019.<>/{}[]:#%&-e", max_size=3).map(str.encode)
edits = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 9), junk), max_size=3)


def mangled(text, changes):
    data = text.encode()
    for place, removed, inserted in changes:
        place %= len(data) + 1
        data = data[:place] + inserted + data[place + removed :]
    return data


class Trickle(io.BytesIO):
    def read(self, size):
        return super().read(min(size, 100))


def outcome(data, **options):
    try:
        with warnings.catch_warnings(action="ignore"):
            network = read_network(Trickle(data), **options)
    except nx.NetworkXError as error:
        return str(error)
    ends = ([str(network.nodes[v]) for v in end] for end in (network.tails, network.heads))
    return list(zip(*ends, network.capacities.tolist(), strict=True))


@pytest.mark.parametrize("name", SAMPLES)
@given(edits)
def test_a_mangled_file_is_refused_or_is_a_network(name, changes):
    found = outcome(mangled(SAMPLES[name], changes))
    if isinstance(found, str):
        assert changes
        assert found.startswith("the file")
    else:
        assert all(capacity >= 0 for _, _, capacity in found)


@given(edits)
def test_a_mangled_table_of_nodes_is_refused_or_read(changes):
    sites = io.BytesIO(mangled("Sites\nnode;supply;x;y\na;2,5;0;0\nb;-2,5;1;1\n", changes))
    found = outcome(b"from,to,capacity,cost\na,b,4,1\n", demands=sites)
    assert found == [("a", "b", 4)] or (changes and found.startswith("the file"))


@pytest.mark.parametrize("name", ["table", "list"])
@given(edits)
def test_the_splitter_agrees_with_the_csv_module(name, changes):
    data = mangled(SAMPLES[name].replace('"6"" pipe"', "x").replace("% c\n", ""), changes)
    quick = outcome(data)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rows._Reader, "plain", lambda *_: None)
        assert outcome(data) == quick


@given(edits)
def test_the_scanner_agrees_with_expat(changes):
    start, _, end = GRAPHML.encode().partition(ELEMENTS.encode())
    plain = ELEMENTS.replace("<!--", "").replace("-->", "").encode()
    data = start + b" " * 4000 + plain + mangled(ELEMENTS, changes) + plain + end
    taken, scan = [], graphml._Reader._scan
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(graphml._Reader, "_scan", lambda *a: taken.append(scan(*a)) or taken[-1])
        quick = outcome(data, node_names="id")
        patch.setattr(graphml._Reader, "_scan", lambda *_: 0)
        assert outcome(data, node_names="id") == quick
    assert changes or any(taken)


def test_a_quoted_cell_may_run_over_blocks_and_lines_are_still_counted(monkeypatch):
    monkeypatch.setattr(source, "BLOCK", 50)
    text = "from,to,capacity,note\n" + 'a,b,1,"x\n\n\ny"\nb,c,2,\n' * 500
    assert len(outcome(text.encode())) == 1000
    assert "line 2502: the capacity 'z'" in outcome(f"{text}a,b,z\n".encode())


def test_one_code_page_must_hold_for_the_whole_file():
    text = "from,to,capacity\né,b,1\n" + "a,b,1\n" * 2000 + "é,b,1\n"
    assert len(set(outcome(text.encode("cp1252")))) == 2
    assert "line 2003: this is not UTF-8" in outcome(text.encode()[:-7] + b"\xe9,b,1\n")


numerals = st.from_regex(r"\+?[0-9]{0,21}(\.[0-9]{0,21})?([eE][-+]?[0-9]{1,3})?", fullmatch=True)


@given(
    st.lists(numerals | st.sampled_from(["1.200", "1,200", "7", "inf"]), min_size=1), st.booleans()
)
def test_a_column_of_numbers_is_exact(texts, comma):
    decimal = "comma" if comma else "point"
    texts = [text.translate({44: 46, 46: 44}) if comma else text for text in texts]
    data = "from;to;capacity\n" + "".join(f"a;b;{text}\n" for text in texts)
    found, numbers = (
        outcome(data.encode(), decimal=decimal),
        [parse_local(t, decimal) for t in texts],
    )
    if None in numbers:
        assert f"line {numbers.index(None) + 2}: " in found
    else:
        assert [Decimal(edge[2]) for edge in found] == list(map(Decimal, numbers))


@given(st.lists(st.lists(st.text("abé", max_size=16), max_size=30), max_size=4))
def test_names_are_numbered_as_they_first_come(chunks):
    names, expected = Names(), {}
    for cells in chunks:
        numbers = names.add(chunk_of(cells)).tolist()
        assert numbers == [expected.setdefault(cell, len(expected)) for cell in cells]
    assert names.names == list(expected)
