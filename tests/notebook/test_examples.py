"""The notebooks of examples/ run in a real kernel, and do what they say."""

import pytest

from tests.harness import ROOT

nbformat = pytest.importorskip("nbformat", reason="install requirements-dev.txt")
nbclient = pytest.importorskip("nbclient", reason="install requirements-dev.txt")
PROMISES = {
    "1-your-own-pso": "max(ends['my_pso']) < mine.best_value / 3",
    "2-fit-a-curve": "np.allclose(result.x, truth, atol=0.1)",
    "3-two-spirals": "accuracy > 0.85",
}


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.ipynb")), ids=lambda path: path.stem)
def test_an_example(path, tmp_path, monkeypatch):
    notebook = nbformat.read(path, 4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    # Or glibc hands each large array back to the system, which doubles the spirals' time.
    monkeypatch.setenv("MALLOC_TOP_PAD_", str(64 << 20))
    notebook.cells.append(nbformat.v4.new_code_cell(f"assert {PROMISES[path.stem]}"))
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    print(*(output.text for output in outputs if "text" in output))
    assert any(one.get("data", {}).get("text/html", "").startswith("<iframe") for one in outputs)
