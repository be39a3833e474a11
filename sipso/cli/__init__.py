"""The command line: a module for each command."""

import os
import sys
from typing import Any

import click

import sipso
from sipso.cli import export, paper, run, study
from sipso.cli.flags import UserPath, report_problems, report_rules, rules_flag
from sipso.errors import InputError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{place}{error.strerror or error}") from None


@click.group(
    cls=_Commands, invoke_without_command=True, context_settings={"max_content_width": 100}
)
@click.option("--port", default=8501, type=click.IntRange(1, 65535), show_default=True)
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets a class in.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option("--lessons", type=UserPath(True, False, resolve_path=True), help="Your own lessons.")
@click.option(
    "--data", type=UserPath(False, False, resolve_path=True), help="Where classes are kept."
)
@rules_flag
@click.version_option(sipso.__version__)
@click.pass_context
def main(
    ctx: click.Context,
    port: int,
    host: str,
    no_browser: bool,
    lessons: str | None,
    data: str | None,
) -> None:
    """SIPSO Lab. With no command, it serves the dashboard."""
    for stream in (sys.stdout, sys.stderr):  # a console's code page may lack σ
        getattr(stream, "reconfigure", dict)(errors="replace")
    if lessons:
        from sipso.lessons.reader import FOLDER_VARIABLE

        os.environ[FOLDER_VARIABLE] = lessons
    if data:
        from sipso.classroom.store import FOLDER_VARIABLE as DATA_VARIABLE

        os.environ[DATA_VARIABLE] = data
    if ctx.invoked_subcommand is None:
        from sipso.dashboard.server.start import serve

        report_rules()
        report_problems()
        serve(host, port, not no_browser)


for _command in (run.run, export.export, study.study, paper.paper):
    main.add_command(_command)
