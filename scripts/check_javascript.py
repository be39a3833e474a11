"""Lint the player's scripts, and check their JSDoc types. Only this needs Node."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
WEB = ROOT / "sipso" / "views" / "player" / "web"
TOOLS = (ROOT / ".venv" / "javascript").resolve()  # ESLint skips files behind a symbolic link
PACKAGES = ("typescript@5.9.3", "eslint@9.39.1", "@eslint/js@9.39.1", "globals@16.5.0")
# These are older than the check. Others may import them, with the types that tsc infers.
UNTYPED = (
    "chart", "controls", "data", "inspector", "landscape", "network", "paint", "player", "rulers",
    "shot", "snapshot", "swarm",
)  # fmt: skip
ESLINT = """import js from "@eslint/js";
import globals from "globals";
export default [js.configs.recommended, {
  languageOptions: { globals: globals.browser },
  rules: { eqeqeq: ["error", "smart"], "prefer-const": "error", "no-var": "error" },
}];
"""
TARGET = ("--target", "es2023", "--module", "es2022", "--moduleResolution", "bundler")


def run(tool: str, *words: object) -> bool:
    found = shutil.which(tool, path=TOOLS / "node_modules" / ".bin") or shutil.which(tool)
    if not found:
        sys.exit(f"{tool} is missing: install Node 18.18 or later, with npm")
    return subprocess.run([found, *map(str, words)], cwd=TOOLS, check=False).returncode == 0


def install() -> None:
    wanted, record = json.dumps(PACKAGES), TOOLS / "installed"
    if not record.exists() or record.read_text() != wanted:
        TOOLS.mkdir(parents=True, exist_ok=True)
        (TOOLS / "package.json").write_text('{"private": true, "type": "module"}')
        if not run("npm", "install", "--no-package-lock", "--no-audit", "--no-fund", *PACKAGES):
            sys.exit(1)
        record.write_text(wanted)
    (TOOLS / "eslint.config.js").write_text(ESLINT)


def check() -> bool:
    copy = TOOLS / "web"
    shutil.rmtree(copy, ignore_errors=True)
    declare = ("--allowJs", "--declaration", "--emitDeclarationOnly", "--noCheck")
    untyped = [path for path in WEB.rglob("*.js") if path.stem in UNTYPED]
    declared = run("tsc", *TARGET, *declare, "--rootDir", WEB, "--outDir", copy, *untyped)
    typed = []
    for path in sorted(set(WEB.rglob("*.js")) - set(untyped)):
        place = copy / path.relative_to(WEB)
        place.parent.mkdir(exist_ok=True)
        place.with_suffix(".d.ts").unlink(missing_ok=True)
        typed.append(shutil.copy(path, place))
    strict = ("--allowJs", "--checkJs", "--strict", "--noEmit", "--skipLibCheck")
    return all(
        [declared, run("eslint", "--max-warnings", 0, *typed), run("tsc", *TARGET, *strict, *typed)]
    )


if __name__ == "__main__":
    install()
    sys.exit(not check())
