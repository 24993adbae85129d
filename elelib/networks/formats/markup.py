"""GraphML, GEXF and GML, and NetworkX's own edge lists."""

import ast
import io
import re
import warnings
from typing import Any
from xml.etree import ElementTree

import numpy as np

from elelib.errors import InputError
from elelib.networks.formats.limits import check_limit
from elelib.networks.formats.links import Links, quoted
from elelib.networks.formats.rows import Rows
from elelib.networks.formats.unpack import library_errors

#: A line of `networkx.write_edgelist`: two labels and a dictionary.
DICTIONARY_LINE = re.compile(r"([^\s,;]+)[ \t]+([^\s,;]+)[ \t]+(\{(?:'.*)?\})\s*")
_GEXF = "http://www.gexf.net/1.2draft"
_GRAPHML = "http://graphml.graphdrawing.org/xmlns"


def read_xml(text: bytes, notes: list[str]) -> Links:
    """GraphML or GEXF. NetworkX sees only a tree that was parsed with entities forbidden."""
    import networkx as nx
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    with library_errors("XML"):
        try:
            root = fromstring(text.decode().lstrip())
        except DefusedXmlException:
            raise InputError("It declares XML entities, which are not expanded.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    kind = {"graphml": "GraphML", "gexf": "GEXF"}.get(root.tag)
    if kind is None:
        raise InputError(f"It is XML or HTML with the root {quoted([root.tag])}, not a network.")
    if (graphs := len(root.findall("graph"))) != 1:
        raise InputError(f"It holds {graphs} graphs, where one is needed.")
    n_nodes, n_links, directed = _prepare(root)
    # One version is named for all: they agree on what is read here.
    root.attrib = {"xmlns": _GEXF, "version": "1.2"} if kind == "GEXF" else {"xmlns": _GRAPHML}
    with library_errors(kind), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        file = io.BytesIO(ElementTree.tostring(root))
        graph = (
            nx.read_gexf(file) if kind == "GEXF" else nx.read_graphml(file, force_multigraph=True)
        )
    if len(graph) < n_nodes or graph.number_of_edges() != n_links:
        raise InputError(f"Only part of its {n_nodes:,} nodes and {n_links:,} links can be read.")
    ids = "\n".join(graph)
    # Gephi and igraph number the nodes and keep the names in an attribute.
    keys = ["label"] if not re.search(r"[^\dn.\n]", ids) else []
    keys += ["name"] if keys and ids.startswith("n") else []
    return _from_graph(f"a {kind} file", graph, keys, directed, notes)


def _prepare(root: ElementTree.Element) -> tuple[int, int, bool]:
    """Remove what makes NetworkX refuse or merge links. Returns N, L and if any is directed."""
    graph = next(root.iter("graph"))
    default = graph.attrib.pop("edgedefault", graph.attrib.pop("defaultedgetype", "undirected"))
    directed, edges = False, list(root.iter("edge"))
    for number, edge in enumerate(edges):
        own = edge.attrib.pop("directed", edge.attrib.pop("type", default))
        directed |= own in ("true", "directed")
        edge.set("id", str(number))
        if not (edge.get("source") and edge.get("target")):
            raise InputError(f"Edge {number + 1} lacks its source or its target.")
    ids = [node.get("id") for node in root.iter("node")]
    if not all(ids):
        raise InputError("A node has no id.")
    for node in root.iter("node"):
        if node.find("graph") is not None:
            node.set("yfiles.foldertype", "group")  # Only then does NetworkX enter a nested graph.
    for parent in [*root.iter("node"), *edges]:  # Drawing hints, which differ between versions.
        parent[:] = [part for part in parent if part.tag in ("data", "attvalues", "graph", "nodes")]
    return len(set(ids)), len(edges), directed


def read_gml(text: bytes, notes: list[str]) -> Links:
    """GML, whose nodes go by their labels if these are distinct."""
    import networkx as nx

    # Published files repeat links without declaring a multigraph, which NetworkX refuses.
    source = re.sub(r"(?m)^([^#\n]*?\bgraph\s*\[)", r"\1 multigraph 1 ", text.decode(), count=1)
    # NetworkX takes 1e-05 for the integer 1 followed by a key, so give such numbers a point.
    source = re.sub(r'("[^"]*")|(\s[+-]?\d+)(?=[eE][+-]?\d)', lambda m: m[1] or m[2] + ".0", source)
    with library_errors("GML"):
        graph = nx.parse_gml(source.split("\n"), label=None)
    return _from_graph("a GML file", graph, ["label", "name"], graph.is_directed(), notes)


def _from_graph(kind: str, graph: Any, keys: list[str], directed: bool, notes: list[str]) -> Links:
    labels = [str(node) for node in graph]
    for key in keys:
        names = ["" if name is None else str(name) for _, name in graph.nodes(data=key)]
        if all(names) and len(set(names)) == len(names):
            if names != labels:
                notes.append(f"Nodes go by their {key!r}, not by their id.")
            labels = names
            break
        if any(names):
            notes.append(f"Some nodes lack a {key!r} or share one, so it is not used.")
    if len(set(labels)) < len(labels):
        raise InputError("Two nodes have the same id.")
    position = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    ends = np.array([(position[a], position[b]) for a, b, _ in edges], dtype=np.int64)
    defaults = graph.graph.get("edge_default")
    defaults = defaults if isinstance(defaults, dict) else {}
    records = _records([defaults | data for *_, data in edges])
    if "GEXF" in kind:
        records.pop("id", None)
        records.pop("networkx_key", None)
        if "weight" in records:  # Gephi leaves out weights of 1, the format's default.
            records["weight"][np.equal(records["weight"], np.array(None))] = 1.0
    return Links(kind, np.array(labels, dtype=object), ends.reshape(-1, 2), records, directed)


def _records(links: list[dict[Any, Any]]) -> dict[str, np.ndarray]:
    keys = {key: None for data in links for key in data}
    check_limit("cells in a table", len(keys) * len(links))
    return {str(key): np.fromiter((d.get(key) for d in links), dtype=object) for key in keys}


def read_dictionary_lines(text: bytes) -> Links:
    """``a b {'weight': 2}``, which `networkx.write_edgelist` writes by default."""
    pairs, attributes = [], []
    for number, line in Rows(text).lines():
        if match := DICTIONARY_LINE.fullmatch(line):
            pairs.append(match.group(1, 2))
            literal = re.sub(r"np\.(?:float|int)\d+\(([^()]*)\)", r"\1", match[3])
            with (
                library_errors(f"a NetworkX edge list, at line {number}"),
                warnings.catch_warnings(),
            ):
                warnings.simplefilter("ignore")
                attributes.append(dict(ast.literal_eval(literal).items()))
        elif line.strip() and not line.startswith("#"):
            raise InputError(
                f"Line {number} is not two labels and a dictionary, as others are. If names hold "
                "spaces, save the network as CSV or GraphML."
            )
    ends = np.array(pairs, dtype=object)
    return Links.from_labels("a NetworkX edge list", ends, _records(attributes))
