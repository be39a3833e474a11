"""A build hook: an editable install's .pth file holds only ASCII.

Python 3.11 reads that file in the local code page, and Hatchling writes it in UTF-8. With an accent
in the checkout's path, Python would die at every start, or not find the package.
"""

import base64
import hashlib
import os
import re
import zipfile
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class AsciiPath(BuildHookInterface):
    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable" or self.root.isascii():
            return
        with zipfile.ZipFile(artifact_path) as wheel:
            files = {entry: wheel.read(entry) for entry in wheel.infolist()}
        (path,) = (entry for entry in files if entry.filename.endswith(".pth"))
        (record,) = (entry for entry in files if entry.filename.endswith(".dist-info/RECORD"))
        line = f"import os, sys; sys.path.append(os.fsdecode({os.fsencode(self.root)!r}))\n"
        files[path] = line.encode("ascii")
        digest = base64.urlsafe_b64encode(hashlib.sha256(files[path]).digest()).rstrip(b"=")
        row = b"%s,sha256=%s,%d" % (path.filename.encode(), digest, len(line))
        files[record] = re.sub(rb"(?m)^.*\.pth,[^\r\n]*", row, files[record])
        with zipfile.ZipFile(artifact_path, "w") as wheel:
            for entry, content in files.items():
                wheel.writestr(entry, content)
