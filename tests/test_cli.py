import json
import os
import socket
from types import SimpleNamespace

import networkx as nx
import pytest

import sipso
from sipso.__main__ import main
from sipso.dashboard.server import address
from sipso.dashboard.server.address import shared_url


def test_json_is_one_object_with_the_swarms_values(command):
    printed = command(
        "run", "--function", "f5", "--kc", 3, "--seed", 7, "--iterations", 60, "--json"
    )
    result, swarm = json.loads(printed.stdout), sipso.Swarm("f5", kc=3, seed=7).step(60)
    expected = {"best_value": swarm.best_value, "iterations": 60, "evaluations": 3050}
    expected |= {"particles": 50, "edges": 98, "hubs": swarm.is_hub.sum()}
    assert result.items() >= expected.items()


def test_the_summary_is_readable(command):
    printed = command("run", "--function", "sphere", "--no-include-self").stdout
    assert "SIPSO, kc = 5 on f2 Sphere" in printed and "reached at iteration" in printed


def test_a_formula_on_a_network_file(command, tmp_path):
    nx.write_graphml(nx.star_graph(9), tmp_path / "star.graphml")
    words = ["--formula", "-(x-1)^2 - (y+2)^2", "--maximize", "--bounds", "-3:3", "--json"]
    printed = command("run", *words, "--network", tmp_path / "star.graphml")
    result = json.loads(printed.stdout)
    assert (result["particles"], result["edges"], result["hubs"]) == (10, 9, 1)
    assert result["best_position"] == pytest.approx([1, -2]) and "10 nodes" in printed.stderr


def test_json_has_null_for_what_is_not_finite(command):
    printed = command("run", "--formula", "sqrt(-1-x^2)", "--json").stdout
    assert json.loads(printed, parse_constant=pytest.fail)["best_value"] is None


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run --function f9", "function must be one of"),
        ("run --kc many", "kc must be a whole number"),
        ("run --network rnig", "Did you mean 'ring'"),
        ("run --network .", "directory"),
        ("run --formula x+*y", "at character 3"),
        ("run --function f1 --formula x", "not both"),
        ("run --function himmelblau --dimensions 3", "dimensions must be 2"),
        ("run --network karate --particles 50", "particles must be 34"),
        ("run --algorithm lpso --network star", "always runs on the ring"),
        ("export --particles 501 --out a.html", "between 2 and 500"),
        ("export --view 1,1 --out a.html", "two different coordinates"),
        ("export --every-kc --algorithm gpso --out a.html", "a run that kc changes"),
        ("export --lessons --seed 3 --out a", "give only --out"),
        ("export --lessons nowhere --out a", "must name a folder"),
        ("study --runs 0 --out a", "runs must be between 1"),
        ("study --functions , --out a", "at least one function"),
    ],
)
def test_bad_input_gets_a_message_and_writes_nothing(
    command, words, message, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    refused = command(*words.split())
    assert refused.exit_code == 1 and message in refused.stderr
    assert not list(tmp_path.iterdir())


def test_a_taken_port_gives_way_to_the_next():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert address.free_port("127.0.0.1", port) > port


@pytest.mark.parametrize(
    ("seen", "served", "shared"),
    [
        ("http://localhost:8501/race", "0.0.0.0", "http://192.168.1.20:8501/race?kc=3"),
        ("http://127.0.0.1:8501", "127.0.0.1", "http://127.0.0.1:8501/?kc=3"),
        ("https://lab.example/", "127.0.0.1", "https://lab.example/?kc=3"),
    ],
)
def test_a_shared_link_carries_an_address_that_students_reach(monkeypatch, seen, served, shared):
    monkeypatch.setattr(address, "own_address", lambda: "192.168.1.20")
    assert shared_url(seen, served, {"kc": "3"}) == shared


def test_the_command_says_how_it_read_a_formula(command):
    said = command("run", "--formula", "x(1)^2 + x(2)", "--iterations", "2", "--json")
    assert "Read as f(x) = x1^2 + x2" in said.stderr and json.loads(said.stdout)


def test_columns_in_doubt_can_be_named(command, tmp_path):
    (tmp_path / "n.csv").write_text("a,b,c\n" + "".join(f"p{k},p{k + 1},p0\n" for k in range(1, 9)))
    words = ["run", "--network", tmp_path / "n.csv", "--iterations", "2", "--json"]
    assert "--columns" in command(*words).stderr
    assert json.loads(command(*words, "--columns", "a,c").stdout)["hubs"] == 1
    assert json.loads(command(*words, "--columns", "1,2").stdout)["hubs"] == 0
    assert "give one with --network" in command("run", "--columns", "1,2").stderr


@pytest.fixture
def on_windows(tmp_path, monkeypatch, capsys):
    """Runs the command's entry point, as Click and the flags see Windows."""
    monkeypatch.setattr("click.core.os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr("sipso.cli.flags.WINDOWS", True)
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in ("xy", "xray", "net1.csv", "net2.csv", "net[1].csv"):
        (tmp_path / name).write_text("a,b\nb,c\n" + "c,d\n" * ("[" in name))

    def run(*words):
        monkeypatch.setattr("sys.argv", ["sipso", *words, "--iterations", "2"])
        with pytest.raises(SystemExit):
            main()
        return capsys.readouterr().err

    return run


def test_on_windows_a_formula_is_no_pattern_of_files(on_windows):
    said = on_windows("run", "--formula", "x*y")
    assert "Error" not in said and said.startswith("Read as")
    assert on_windows("run", "--formula", "x * y").splitlines()[0] == said.splitlines()[0]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("run --network *2.csv", "3 nodes"),
        ("run --network ~/net1.csv", "3 nodes"),
        ("run --network net[1].csv", "4 nodes"),
        ("run --network net?.csv", "matches 2 files"),
        ("--lessons net?.csv run", "matches 2 files"),
    ],
)
def test_on_windows_the_names_of_files_are_expanded(on_windows, words, said):
    assert said in on_windows(*words.split())


def test_on_windows_no_wildcard_picks_a_file_to_overwrite(on_windows, tmp_path):
    on_windows("export", "--out", "~/x[y]")
    assert (tmp_path / "xy").read_text() == "a,b\nb,c\n" and (tmp_path / "x[y]").exists()
