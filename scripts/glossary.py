"""Write docs/glossary.md from the entries that the player shows."""

import json
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCE = "sipso/views/player/web/glossary/entries.js"
PAGE = ROOT / "docs" / "glossary.md"
_HEAD = f"""<!-- Edit {SOURCE}, and run scripts/glossary.py. -->
# Glossary

In the player, a word with a dotted line under it opens its line of this table.

| word | meaning |
| --- | --- |
"""


def entries() -> dict[str, str]:
    script = (ROOT / SOURCE).read_text(encoding="utf-8")
    return dict(json.loads(script.partition("ENTRIES = ")[2].rstrip(";\n")))


def page() -> str:
    return _HEAD + "".join(f"| {word} | {meaning} |\n" for word, meaning in entries().items())


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
