"""Starting and stopping the dashboard."""

import errno
import os
import socket
import sys
import time
from contextlib import suppress

import pytest

from sipso.dashboard.server.address import free_port
from sipso.dashboard.server.warming import later_runs
from sipso.errors import InputError
from tests.harness import ROOT


def refuse(monkeypatch, ports):
    def bind(self, address):
        if address[1] in ports:
            raise OSError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(socket.socket, "bind", bind)


def test_reserved_ports_give_way_like_taken_ones(monkeypatch):
    refuse(monkeypatch, range(8420, 8920))
    assert free_port("127.0.0.1", 8501) == 8920


def test_a_port_for_administrators_is_named_as_one(monkeypatch):
    refuse(monkeypatch, range(1024))
    if os.name == "posix":
        with pytest.raises(InputError, match=r"only an administrator .* such as 80;"):
            free_port("127.0.0.1", 80)
    else:
        assert free_port("127.0.0.1", 80) == 1024


def test_the_background_compile_ends_with_a_killed_server(tmp_path):
    psutil = pytest.importorskip("psutil", reason="install requirements-dev.txt")
    code = "from sipso.dashboard.server.warming import compile_later_runs as go; go()"
    cache = {"NUMBA_CACHE_DIR": str(tmp_path)}
    server = psutil.Popen([sys.executable, "-c", code], cwd=ROOT, env=os.environ | cache)
    while not (compilers := server.children(recursive=True)):
        assert server.poll() is None
        time.sleep(0.05)
    server.kill()
    server.wait()
    with suppress(psutil.NoSuchProcess):
        while compilers[-1].status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.05)
    # Had it gone on, the last of its loops would be there, under the name that it has here.
    loop = later_runs()[-1].method.stepper.loop
    assert not list(tmp_path.rglob(f"{loop._cache._impl.filename_base}*"))
