"""The command `sipso export`."""

from pathlib import Path
from typing import Any

import click

from sipso.cli.flags import (
    PATH,
    expanded,
    note,
    read_settings,
    report_reading,
    report_unused_rules,
    settings_flags,
    warn_of_compiling,
)
from sipso.errors import InputError, quoted
from sipso.runs.contenders import read_lanes
from sipso.runs.options import RULES
from sipso.runs.settings import Settings


@click.command()
@settings_flags()
@click.option("--lanes", help="Export a race, like sfipso,sipso:5,sfpso.")
@click.option("--view", help="Two coordinates, pca, or all.  [default: 1,2, or all for a drawing]")
@click.option("--every-kc", is_flag=True, help="Hold a run for each kc, and a slider.")
@click.option(
    "--lessons", is_flag=False, flag_value="", metavar="[FOLDER]",
    help="Write the lessons as static pages instead, with your own from this folder.",
)  # fmt: skip
@click.option("--out", type=PATH, required=True, help="The HTML file, or the lessons' folder.")
def export(
    lanes: str | None, view: str | None, every_kc: bool, lessons: str | None, out: Path,
    **flags: Any,
) -> None:  # fmt: skip
    """Write a run, a race or the lessons as HTML that plays offline."""
    from sipso.views.player.export import standalone
    from sipso.views.player.spec import SceneSpec
    from sipso.views.projection import read_view

    if lessons is not None:
        if lanes or view or every_kc or any(value is not None for value in flags.values()):
            raise InputError(
                "--lessons takes its runs from the lessons, so give only --out with it"
            )
        return _export_lessons(expanded(lessons), out)
    if lanes and any(flags[name] for name in RULES):
        flags["algorithm"] = "sipso"  # the lanes share its kc and motion, which a rule may not read
    settings = read_settings(flags, bool(lanes))
    Settings.read(settings.values(), on_page=True)
    if out.is_dir():
        raise InputError(f"--out must name a file, and {out} is a folder")
    seen = read_view(view or "", settings)
    spec = SceneSpec(settings, read_lanes(lanes) if lanes else (), seen)
    report_reading(spec.runs if lanes else ())
    _write(out, standalone(spec, every_kc))
    if not lanes:
        report_unused_rules(flags, settings)


def _export_lessons(own: str, out: Path) -> None:
    from sipso.lessons.export import file_names, lesson_pages
    from sipso.lessons.reader import read_lessons
    from sipso.views.player.export import GENERATOR

    if own and not Path(own).is_dir():
        raise InputError(f"--lessons must name a folder; got {quoted(own)}")
    lessons, faults = read_lessons(own)
    paths = [out / name for name in file_names(lessons)]
    for path in filter(Path.exists, paths):
        if GENERATOR.encode() not in path.read_bytes()[:500]:
            raise InputError(
                f"{path} is not one of our pages, and would be lost; give another --out"
            )
    for text in [
        *(f"Left out: {fault}." for fault in faults),
        *(one.encoding_note for one in lessons),
    ]:
        if text:
            note(text)
    warn_of_compiling()
    for path, page in zip(paths, lesson_pages(lessons)):
        _write(path, page)


def _write(path: Path, page: str) -> None:
    from sipso.studies.store import write_whole

    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, [page.encode()])
    click.echo(f"Wrote {path} ({path.stat().st_size / 1e6:.1f} MB).")
