"""Edge lists and matrices, as people and programs save them."""

import io
import itertools

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from files.reading import check, read, saved, workbook

LINKS = [("Zürich", "Genève", 0.5), ("Genève", "New York", 1250), ("New York", "NA", 2.25)]
TEXT = "source,target,weight\n" + "".join(f"{u},{v},{w}\n" for u, v, w in LINKS)
BODY = TEXT.partition("\n")[2]
ABC = [("a", "b", 1), ("b", "c", 2)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    check(TEXT.replace("\n", line_end).encode(encoding), LINKS)


def test_windows_text_is_read_with_a_warning():
    check(TEXT.encode("cp1252"), LINKS, warns=["'Zürich' looks wrong"])


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        TEXT.rstrip(),
        TEXT.replace(",", "\t"),
        TEXT.replace(",", " , "),
        TEXT.replace(",", ";").replace(".", ","),
        BODY.replace(",", ";").replace(".", ","),
        TEXT.replace(",", ";").replace(".", ",").replace("1250", "1.250,0"),
        TEXT.replace("1250", '"1,250.00"'),
        TEXT.replace("New York", '"New York"').replace(",", "|"),
        TEXT.replace("Genève,New", "Gene\u0300ve,New"),
        TEXT.replace("\n", ",,\n,,,,\n"),
        "sep=;\n" + TEXT.replace(",", ";"),
        "My network,,\n\n# made by hand\n" + TEXT + "% the end\n",
        "FROM,To,Value\n" + BODY,
        "pre_root_id,Post neuron,Number of synapses\n" + BODY,
        "# source,target,weight\n" + BODY,
        "synapses,note,post,pre\n" + "".join(f"{w},seen,{v},{u}\n" for u, v, w in LINKS),
        TEXT.replace("\nGen", "\nsource,target,weight\nGen"),
        f"```csv\n{TEXT}```\n",
        f"~~~\n{BODY}~~~",
    ],
)
def test_spellings_of_one_edge_list(text):
    check(text, LINKS)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("source,target\nNA,None\nNone,007\n007,7", ["NA", "None", "007", "7"]),
        ("3,1\n1,-2", [3, 1, -2]),
        ("source,target\n1.0,2E+00", [1, 2]),
        ("source,target\n1.1,1.10", ["1.1", "1.10"]),
        ('source,target\n"<b>x</b>",=1+1\n"#1","a, b"', ["<b>x</b>", "=1+1", "#1", "a, b"]),
        ("n1,n2\nn3,n4", ["n1", "n2", "n3", "n4"]),
        ("0 1\n1 0", [1, 2]),
        ("Room 1,Lab 1\nRoom 2,Lab 2", ["Room 1", "Lab 1", "Room 2", "Lab 2"]),
        ("Al Lee,Lee Wu\nLee Wu,Wu Li", ["Al Lee", "Lee Wu", "Wu Li"]),
        ("source,target\n1 2,a\n2 3,a", ["1 2", "a", "2 3"]),
    ],
)
def test_names(text, names):
    graph, notes = read(text)
    assert list(graph) == names and not notes


@pytest.mark.parametrize(
    ("text", "links", "directed", "warns"),
    [
        ("a b 1\nb a 1\nb c 2\nc b 2", ABC, False, []),
        ("a b 1\nb a 1\nb c 2", ABC, False, ["directed=True"]),
        ("a b 1\nb a 2", [("a", "b", 1), ("b", "a", 2)], True, ["read as directed"]),
        (",a,b\na,0,3\nb,0,0", [("a", "b", 3)], True, ["not symmetric"]),
        ("Source,Target,Type\na,b,Directed", [("a", "b", 1)], True, []),
        ("a,b\nb,c\nb,c\nc,c\na,a", ABC, False, ["repeated", "self-loops"]),
        ("gene1,gene2,score\na,b,1\nb,c,2", ABC, False, ["weighted by 'score'"]),
        ("Node1,Node2\na,b", ABC[:1], False, ["taken as a header"]),
        ("from,to,year\na,b,1999", ABC[:1], False, ["If 'year' is the weight"]),
        ("a,b\nb,A", [("a", "b", 1), ("b", "A", 1)], False, ["different nodes"]),
        ("a,b\n#1,b", ABC[:1], False, ["skipped as a comment"]),
        ("1,2,5\n2,3,1\n3,1,2", [(1, 2, 5), (2, 3, 1), (3, 1, 2)], False, ["3 links"]),
        ("1,2\n0,1\n2,0", [(1, 2, 1), (0, 1, 1), (2, 0, 1)], False, []),
        ('"a" "b" "c"\n"a" 0 1 0\n"b" 1 0 2\n"c" 0 2 0', ABC, False, []),
        (",A,B,C\na,0,1,0\nb,1,0,2\nc,0,2,0", ABC, False, []),
        ("node,c,a,b\na,,-,1\nb,2,1,-\nc,-,,2", ABC, False, ["empty"]),
    ],
)
def test_rules(text, links, directed, warns):
    check(text, links, directed, warns)


def test_directed_overrides():
    check("a,b,1\nb,c,2", ABC, directed=True, override=True)
    check("a,b,1\nb,a,2", [("a", "b", 2)], override=False, warns=["larger weight"])


@pytest.mark.parametrize("names", ["abcdef", range(6), range(1, 7)], ids=str)
@pytest.mark.parametrize("size", [2, 3, 4, 6])
def test_what_pandas_numpy_and_networkx_write(names, size):
    names = list(names)[:size]
    weights = [0.5, 2.0, 3.0, 1.25, 4.0]
    star = [(names[0], name, w) for name, w in zip(names[1:], weights, strict=False)]
    graph = nx.Graph()
    graph.add_weighted_edges_from(star)
    edges, matrix = nx.to_pandas_edgelist(graph), nx.to_pandas_adjacency(graph)

    for index, (sep, decimal) in itertools.product([True, False], [",.", ";,", "\t."]):
        for table in (edges, matrix):
            check(table.to_csv(index=index, sep=sep, decimal=decimal), star)
    for table in (edges, matrix):
        check(saved(lambda file, table=table: table.to_excel(file, startrow=2, startcol=1)), star)
    check(matrix.to_string(), star)
    check(pd.DataFrame(star).to_csv(), star, warns=["3 links"] * (size == 4 and names[0] != "a"))
    check(saved(lambda file: nx.write_edgelist(graph, file, data=["weight"])), *_bare(star))
    check(saved(lambda file: nx.write_edgelist(graph, file)), *_bare(star))
    numbered = [(1, i + 2, w) for i, (*_, w) in enumerate(star)]
    check(saved(lambda file: np.savetxt(file, matrix)), numbered)


def _bare(links):
    """Three links between numbered nodes, with no header, earn a warning."""
    return links, False, ["3 links"] * (len(links) == 3 and links[0][0] != "a")


def test_a_workbook_gives_the_sheet_with_the_links():
    content = workbook(Notes=[["Made by", "me"]], Links=[["Title"], [], ["pre", "post", "w"], *ABC])
    check(content, ABC, warns=["only 'Links'"])


def test_a_number_formatted_as_007_is_that_name():
    book = openpyxl.load_workbook(io.BytesIO(workbook(Links=[["from", "to"], [7, 7]])))
    book["Links"]["A2"].number_format = "000"
    check(saved(book.save), [("007", "7", 1)])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "it is empty"),
        ("# nothing\n\n", "it is empty"),
        ("source,target\n", "line 1: there are no links"),
        ("Ann\nBob\n", "only one column"),
        ("source,target,weight\na,b,1\nb,c,-2", "line 3: the weight -2 is negative"),
        ("a,b,1\nb,c,heavy", "line 2: the weight 'heavy'"),
        ("a,b,1\nb,c,1e999", "line 2: the weight '1e999'"),
        ("a,b,1\nb,c", "line 2: the weight is missing"),
        ("a,b\nb,#N/A", "line 2: the target is #N/A"),
        ("a\tb\t1,250\nb\tc\t2", "line 1: the weight '1,250' is ambiguous"),
        ("a;b;0,5\nb;c;1.250", "line 2: the weight '1.250' is ambiguous"),
        ("from,to,weight\na,b,0,5", "line 2: the row has 4 cells"),
        ("a,b,0,5\nb,c,1,5", "line 1: it is not clear which number"),
        ("a,0.5\nb,1.5", "line 1: 0.5 looks like a weight"),
        ("from,to,value,count\na,b,1,2", "both 'value' and 'count'"),
        ("Person,Friend\nAnn,Bob\nBob,Cyd", "line 1: .* could be a header or a link"),
        ("p,q\nAVAL,AVAR", "line 1: .* could be a header or a link"),
        ("1 2,seen\n1 3,seen", "line 1: '1 2,seen' .* two kinds of separator"),
        ("a b;seen\nb c;seen", "line 1: .* two kinds of separator"),
        ("a b 2,seen\na c 3,seen", "line 1: .* two kinds of separator"),
        ("a\tb,seen\nb\tc,seen", "line 1: .* two kinds of separator"),
        ("from to weight,note\na b 2,seen", "line 1: 'weight,note' seems to be two columns"),
        ("from,to,weight;note\na,b,2;seen", "line 1: 'weight;note' seems to be two columns"),
        ("source,target,weight,type,x,y\na,b,1,,,\nThe end\n", "line 3: 'The end' stands alone"),
        ("0 2\n1 0", "two links or a matrix"),
        ("0,1,0\n1,0\n0,1,0\n", "line 2: the matrix is ragged"),
        ("0,1,0,1\n1,0,1,0\n0,1,0,1\n", "4 columns but 3 rows"),
        (",a,b\nx,0,1\ny,1,0", "line 2: the matrix has a row 'x'"),
        (",a,b\na,0,-1\nb,1,0", "line 2, column 'b': the weight -1"),
        ('a,b\n"b,c\nc,d', "line 2: a quotation mark"),
        (TEXT + "NA,Zü", "line 5: .*cut off"),
        (TEXT.encode() + b"\xe8,b,1", "line 5: .*encoding"),
        ("\n".join(["#", "# GMT now", "# ", "1 2 3"]), "adjacency list"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "binary data"),
        (workbook(Links=[["a", "b", 1], ["b", "c", -2]]), "sheet 'Links', row 2: .* negative"),
        (workbook(Links=ABC)[:-40], "cut off"),
    ],
    ids=lambda value: str(value)[:20] if isinstance(value, str) else "bytes",
)
def test_faults_are_named(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)
