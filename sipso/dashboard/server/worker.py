"""A second process, which makes the scenes once a crowd keeps the server's interpreter busy.

A page is nearly all Python, and a scene that is made beside one hardly advances.
"""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO

import sipso
from sipso.views.player.packing import pack
from sipso.views.player.scene import build_scene
from sipso.views.player.spec import SceneSpec

MAX_SECONDS = 0.1  # of a scene's runs, as it cannot be paused or stopped there
# Else glibc hands each large array's pages back, and the next scene must fault them in again.
_KEEP_MEMORY = dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), "32000000")


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(4) + message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    size = pipe.read(4)
    message = pipe.read(int.from_bytes(size))
    if len(size) < 4 or len(message) < int.from_bytes(size):
        raise EOFError
    return message


class Worker:
    def __init__(self) -> None:
        self.ready = False
        self._process: subprocess.Popen[bytes] | None = None
        self._started, self._in_use = threading.Lock(), threading.Lock()

    def start(self) -> None:
        """Start it in the background, once. If it ends, the server makes its own scenes again."""
        if self._started.acquire(blocking=False):
            threading.Thread(target=self._launch, daemon=True).start()

    def _launch(self) -> None:
        with suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable, "-m", __name__], cwd=Path(sipso.__file__).parents[1],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                env=os.environ | _KEEP_MEMORY, pipesize=1 << 20,
            )  # fmt: skip
            first = ({"algorithm": "sipso"}, {"algorithm": "own"})  # these load the engine
            self.ready = all(self.scene(SceneSpec.read(params)) for params in first)

    def takes(self, spec: SceneSpec) -> bool:
        """Whether it should make this scene. It loads no users' files, and must not compile."""
        runs = spec.runs if self.ready else ()
        known = all(not run.sources and run.is_compiled for run in runs)
        return self.ready and known and sum(run.cost for run in runs) <= MAX_SECONDS

    def scene(self, spec: SceneSpec) -> bytes:
        """The packed scene, or nothing if it could not be made there."""
        assert self._process and self._process.stdin and self._process.stdout
        with self._in_use:
            try:
                _send(self._process.stdin, json.dumps(spec.request()).encode())
                return _receive(self._process.stdout)
            except (OSError, EOFError, ValueError):  # the last is for a closed pipe
                self.ready = False
                return b""


def _serve() -> None:
    while True:
        request, answer = _receive(sys.stdin.buffer), b""
        with suppress(Exception):  # the server then meets it too, and reports it
            spec = SceneSpec.read(json.loads(request))
            answer = pack(build_scene(spec.runs, spec.view, spec.same_scale).content)
        _send(sys.stdout.buffer, answer)


WORKER = Worker()

if __name__ == "__main__":
    with suppress(EOFError, OSError, KeyboardInterrupt):  # the server has ended
        _serve()
