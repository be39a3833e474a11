import ast
import subprocess
import sys

import networkx as nx
import pytest

from tests.harness import ROOT

# Each part may import those on earlier lines.
LAYERS = [
    ["errors", "slices"],
    ["numerics", "text", "loading"],
    ["problems", "networks"],
    ["engine"],
    ["runs", "optimize"],
    ["studies"],
    ["views"],
    ["lessons", "notebook", "game"],
    ["classroom"],
    ["dashboard"],
    ["cli"],
    ["__init__", "__main__"],
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
SOURCES = sorted((ROOT / "sipso").rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("part", LEVEL)
def test_imports_run_one_way(part):
    paths = [
        p for p in SOURCES if p.relative_to(ROOT / "sipso").parts[0].removesuffix(".py") == part
    ]
    assert paths
    for path in paths:
        for package, *rest in imports(path):
            if package == "sipso" and rest and rest[0] != part:
                assert LEVEL[rest[0]] < LEVEL[part], f"{path.name} imports {rest[0]}"
            assert package != "streamlit" or part == "dashboard", path.name


def circles(paths, root):
    """Imports inside functions and under TYPE_CHECKING count too."""
    modules = {p.relative_to(root).with_suffix("").parts: p for p in paths}
    modules = {name[:-1] if name[-1] == "__init__" else name: p for name, p in modules.items()}
    graph = nx.DiGraph()
    for name, path in modules.items():
        for parts in map(tuple, imports(path)):
            target = next((one for one in (parts, parts[:-1]) if one in modules), name)
            if len(target) > 1:  # the top package loads nothing until it is asked
                graph.add_edge(".".join(name), ".".join(target))
    return [sorted(part) for part in nx.strongly_connected_components(graph) if len(part) > 1]


def test_no_files_import_in_a_circle(tmp_path):
    assert circles(SOURCES, ROOT) == []
    (tmp_path / "p").mkdir()
    (tmp_path / "p" / "a.py").write_text("from p import b")
    (tmp_path / "p" / "b.py").write_text("def late():\n    from p.a import name")
    assert circles(tmp_path.rglob("*.py"), tmp_path) == [["p.a", "p.b"]]


def test_every_part_has_a_layer():
    assert {p.relative_to(ROOT / "sipso").parts[0].removesuffix(".py") for p in SOURCES} == set(
        LEVEL
    )


def test_the_library_leaves_its_surroundings_alone(tmp_path):
    code = f"""
import logging, random, sys, numpy
sys.path.insert(0, {str(ROOT)!r})
state = lambda: (random.getstate(), str(numpy.random.get_state()), logging.root.handlers[:])
before = state()
import sipso
assert "numba" not in sys.modules
sipso.minimize(lambda x: x @ x, [(-1, 1)], maxiter=3)
assert state() == before and not {{"streamlit", "plotly"}} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert not list(tmp_path.iterdir())


def name_tests(source, names):
    """The lines that compare something with an algorithm's name, or look it up among those."""
    for node in ast.walk(ast.parse(source)):
        sides = (node.left, *node.comparators) if isinstance(node, ast.Compare) else ()
        for side in sides:
            if getattr(side, "id", None) in ("TYPED_RULE", "ALGORITHMS") or (
                isinstance(side, ast.Constant) and side.value in names
            ):
                yield node.lineno


def test_only_the_engine_tests_an_algorithms_name():
    from sipso.engine.algorithms import ALGORITHMS

    assert list(name_tests('a = 1\nb = c == "gpso" or c in ALGORITHMS', ALGORITHMS)) == [2, 2]
    for path in (*SOURCES, *(ROOT / "pages").glob("*.py")):
        # The paper's protocol is about its named algorithms.
        if not {"engine", "paper"} & set(path.relative_to(ROOT).parts):
            assert not list(name_tests(path.read_text(encoding="utf-8"), ALGORITHMS)), path
