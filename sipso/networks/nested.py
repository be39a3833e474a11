"""GraphML, GEXF, GML and JSON.

NetworkX's readers fail over versions, types and directions, none of which matter here. These look
only at ids, names and the ends of links.
"""

import html
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from sipso.errors import InputError, quoted
from sipso.networks.listing import Listing, not_read
from sipso.text import number

_WEIGHTS = ("weight", "value")
_OTHER_XML = {"html": "a web page", "svg": "an SVG picture", "graph": "XGMML"}


def _add_node(listing: Listing, node: str, about: dict[str, Any]) -> None:
    listing.nodes.append(node)
    listing.labels[node] = str(about.get("label") or about.get("name") or node)


def _several(graphs: int) -> list[str]:
    return [f"Only the first of the file's {graphs} networks was read."] * (graphs > 1)


def read_xml(text: str) -> Listing:
    if "<!ENTITY" in text:  # a few of them can unfold to gigabytes
        raise InputError("XML that declares entities is not read: export the network again")
    if re.match(r"\s*(<!doctype\s+html|<html)", text, re.I):
        raise not_read(_OTHER_XML["html"])
    kind = "GEXF" if "<gexf" in text else "GraphML" if "<graphml" in text else "XML"
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        raise InputError(f"this {kind} file cannot be read: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag not in ("gexf", "graphml"):
        raise not_read(_OTHER_XML.get(root.tag, "XML of another kind than GraphML or GEXF"))
    graphs = root.findall("graph")
    if not graphs:
        raise InputError(f"this {kind} file holds no graph")
    graph, gexf = graphs[0], root.tag == "gexf"
    if graph.find(".//hyperedge") is not None:
        raise InputError("this file has hyperedges; a link must join just two nodes")

    def needed(element: Element, name: str) -> str:
        if name not in element.attrib:
            raise InputError(f"this {kind} file has an element <{element.tag}> with no {name}")
        return element.attrib[name]

    listing = Listing("GEXF" if gexf else "GraphML", [], notes=_several(len(graphs)))
    declared = graph.iterfind("attributes[@class='node']/attribute") if gexf else root.iter("key")
    keys = {key.get("id"): key for key in declared}
    about = _gexf_data if gexf else _graphml_data
    for node in _parts(graph, "node"):
        _add_node(listing, needed(node, "id"), about(node, keys))
    default = graph.get("defaultedgetype") or graph.get("edgedefault")
    for edge in _parts(graph, "edge"):
        listing.pairs.append((needed(edge, "source"), needed(edge, "target")))
        listing.directed |= edge.get("directed", edge.get("type", default)) in ("true", "directed")
        said = [*edge.attrib, *(v.get("for") for v in edge.iter("attvalue")), *about(edge, keys)]
        listing.weighted |= any(name in _WEIGHTS for name in said)
    return listing


def _parts(graph: Element, tag: str) -> Iterator[Element]:
    """Yield the elements with this tag: also in groups, but not inside a program's own data."""
    waiting = [graph]
    while waiting:
        element = waiting.pop()
        if element.tag == tag:
            yield element
        if element.tag != "data":
            waiting += reversed(element)


def _typed(text: str | None, kind: str | None) -> Any:
    with suppress(ValueError):
        if text and kind in ("int", "integer", "long", "float", "double"):
            return float(text) if kind in ("float", "double") else int(text)
    return text


def _gexf_data(element: Element, keys: dict[Any, Element]) -> dict[Any, Any]:
    about = {
        key.get("title"): _typed(value.get("value"), key.get("type"))
        for value in element.iterfind("attvalues/attvalue")
        if (key := keys.get(value.get("for"))) is not None
    }
    return about | {"label": element.get("label")}


def _graphml_data(element: Element, keys: dict[Any, Element]) -> dict[Any, Any]:
    about: dict[Any, Any] = {}
    for data in element.iterfind("data"):
        key = keys.get(data.get("key"), data)
        if not len(data):
            name = key.get("attr.name", data.get("key"))
            about[name] = _typed(data.text, key.get("attr.type"))
        elif (drawn := data.find("*/NodeLabel")) is not None:  # as yEd saves it
            about["label"] = drawn.text
    return about


def _gml_value(token: str) -> Any:
    if token.startswith('"'):
        return re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), token[1:-1])
    if re.fullmatch(r"[-+]?[0-9]{1,99}", token):
        return int(token)
    return token if number(token) is None else number(token)


def _gml_tree(text: str) -> list[tuple[str, Any]]:
    opened: list[list[tuple[str, Any]]] = [[]]
    key = None
    for token in re.findall(r'"[^"]*"|(?<!\S)#.*|[][]|[^][\s"]+|"', text):
        if token.startswith("#"):
            continue
        if key is None and token == "]" and len(opened) > 1:
            opened.pop()
        elif token in ("]", '"') or (key is None and token[0] in '["'):
            raise InputError(f"this GML file cannot be read: {quoted(token)} is out of place")
        elif key is None:
            key = token
        else:
            value = [] if token == "[" else _gml_value(token)
            opened[-1].append((key, value))
            opened += [value] * (token == "[")
            key = None
    if len(opened) > 1:
        raise InputError("this GML file is cut short: a [ is never closed")
    return opened[0]


def read_gml(text: str) -> Listing:
    def blocks(within: list[tuple[str, Any]], name: str) -> list[list[tuple[str, Any]]]:
        return [value for key, value in within if key == name and isinstance(value, list)]

    def plain(block: list[tuple[str, Any]]) -> dict[str, Any]:
        return {key: value for key, value in block if not isinstance(value, list)}

    graphs = blocks(_gml_tree(text), "graph")
    if not graphs:
        raise InputError("this GML file holds no graph")
    directed = bool(plain(graphs[0]).get("directed"))
    listing = Listing("GML", [], directed=directed, notes=_several(len(graphs)))
    for node in map(plain, blocks(graphs[0], "node")):
        if "id" not in node or str(node["id"]) in listing.labels:
            raise InputError(f"node {len(listing.nodes) + 1} of this GML file has no id of its own")
        _add_node(listing, str(node["id"]), node)
    for edge in map(plain, blocks(graphs[0], "edge")):
        listing.pairs.append((str(edge.get("source")), str(edge.get("target"))))
        listing.weighted |= any(name in edge for name in _WEIGHTS)
    _check_ends(listing)
    return listing


def _check_ends(listing: Listing) -> None:
    for at, pair in enumerate(listing.pairs, 1):
        for end in pair:
            if end not in listing.labels:
                raise InputError(f"link {at} names {quoted(end)}, which is not among the nodes")


def read_json(text: str) -> Listing:
    """Read node-link JSON, as NetworkX, D3, Cytoscape, graphology and vis.js write it."""
    try:
        top = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this JSON file cannot be read: {error}") from None
    graph = top if isinstance(top, dict) else {"links": top}
    for wrapper in ("elements", "graph"):
        if "nodes" not in graph and isinstance(graph.get(wrapper), dict):
            graph = graph[wrapper]
    nodes, links = graph.get("nodes", []), graph.get("links") or graph.get("edges")
    if not (isinstance(nodes, list) and isinstance(links, list)):
        raise not_read('JSON without lists of "nodes" and "links"')

    nodes, links = [*map(_json_item, nodes)], [*map(_json_item, links)]
    words = next((w for w in (("source", "target"), ("from", "to")) if _all_have(links, *w)), None)
    if not words:
        raise not_read('JSON whose links do not each have a "source" and a "target"')
    ends = [link[word] for link in links for word in words]
    keys = [key for key in ("id", "key", "name", "label") if _all_have(nodes, key)]
    names = {key: [str(node[key]) for node in nodes] for key in keys}
    used = {*map(str, ends)}
    key = next((key for key in keys if used <= {*names[key]}), None)
    # D3 may give a node's place in the list instead.
    placed = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    by_place = not keys or (placed and key not in ("id", "key"))
    ids = [*map(str, range(len(nodes)))] if by_place else names[key or keys[0]]
    if len(set(ids)) < len(ids):
        raise InputError(f"two nodes of this JSON file have the same {key or keys[0]}")

    pairs = [(str(a), str(b)) for a, b in zip(ends[::2], ends[1::2])]
    listing = Listing("node-link JSON", pairs, directed=graph.get("directed") is True)
    listing.weighted = any(name in link for link in links for name in _WEIGHTS)
    for node, about in zip(ids, nodes):
        _add_node(listing, node, {"name": about.get("id")} | about)
    if nodes:
        _check_ends(listing)
    return listing


def _json_item(item: Any) -> dict[str, Any]:
    if not isinstance(item, dict):
        return {"id": item}
    inner = [item[key] for key in ("data", "attributes") if isinstance(item.get(key), dict)]
    merged = {key: value for part in (*inner, item) for key, value in part.items()}
    for end in ("source", "target"):  # after a layout, D3 has put the nodes themselves there
        if isinstance(node := merged.get(end), dict):
            merged[end] = node.get("id", node.get("index"))
    return merged


def _all_have(items: list[dict[str, Any]], *keys: str) -> bool:
    return all(item.get(key) is not None for item in items for key in keys)
