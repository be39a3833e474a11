"""The paper's results as files: tables, and one HTML report that needs no network."""

from dataclasses import replace
from html import escape
from pathlib import Path

import plotly.io
from plotly.offline import get_plotlyjs

from sipso.studies.paper.placement import placement
from sipso.studies.paper.protocol import CITATION
from sipso.studies.paper.results import Results
from sipso.studies.paper.walls import trials
from sipso.studies.store import write_whole
from sipso.views import paper_findings as words
from sipso.views.figures.paper import FIGURES, Panels, placement_bars
from sipso.views.paper_tables import evidence_table, paper_tables, placement_table
from sipso.views.tables import Table

VERDICT_RULE = (
    "A claim holds if all its checks are met, holds in part if at least half are, and otherwise "
    "does not hold. Equal values share the better rank."
)
_STYLE = """
body { max-width: 1200px; margin: 2em auto; padding: 0 1em; font: 16px/1.45 system-ui, sans-serif; }
table { border-collapse: collapse; font-size: 14px; }
th, td { padding: 3px 10px; text-align: right; }
tr { border-bottom: 1px solid #ddd; } tbody th { text-align: left; font-weight: 400; }
.rule { display: inline-block; margin-right: 3em; vertical-align: top; }
.panel { display: inline-block; min-width: 280px; }
"""


def introduction(results: Results) -> list[str]:
    runs = results.protocol.reported.runs
    return [
        f"Every number here is recomputed: {runs} runs of {results.iterations:,} iterations with "
        "50 particles, on a new network for each seed. Each function's best kc was chosen on "
        f"{runs} other seeds.",
        "This is a reconstruction. We worked from the paper's prose, without its equations, "
        "figures or tables. The update rules, the eight functions with their boxes and goals, the "
        "start, the walls and SLPSO follow the usual literature, so a claim that fails here may "
        "hold for the authors' own choices.",
    ]


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def _anchor(title: str) -> str:
    """An HTML id for a title: "figure-2" for one that begins "Figure 2."."""
    return escape(title.partition(".")[0].lower().replace(" ", "-"))


def _heading(name: str, title: str) -> str:
    return f'<{name} id="{_anchor(title)}">{escape(title)}</{name}>'


def _claims(results: Results) -> list[str]:
    parts = [_tag("h2", "The claims"), _tag("p", VERDICT_RULE)]
    parts += [
        _tag("p", f"{words.WALLS_TITLE} {words.WALLS_ABOUT} {words.WALLS_CAVEAT}"),
        _tag("strong", words.walls_summary(results)),
        _tag("p", words.walls_effect(results)),
    ]
    for number, trial in enumerate(trials(results), 1):
        stop = trial.stop
        parts += [
            _tag("h3", f"{number}. {stop.claim}"),
            _tag("strong", f"{stop.outcome.capitalize()}; {words.survival(trial)}"),
            _tag("p", f"{stop.criterion} {words.turned_checks(trial)}"),
            _tag("p", f"{words.deciding_case(stop)} {words.explanation(results, stop)}"),
            f'<p>See <a href="#{_anchor(stop.source)}">{stop.source}</a>.</p>',
        ]
        for rule, verdict in zip(words.RULES, trial):
            heading = _tag("h4", f"{rule}: {verdict.score}")
            parts.append(
                f'<div class="rule">{heading}{evidence_table(verdict).to_html(border=0)}</div>'
            )
    return parts


def _table(table: Table, heading: str = "h2") -> list[str]:
    cells = table.marked(escape, "<b>{}</b>").to_html(border=0, escape=False, index_names=False)
    return [_heading(heading, table.title), _tag("p", table.about), cells]


def _panels(row: Panels) -> list[str]:
    parts = []
    for name, figure in row:
        figure["layout"]["template"] = "plotly_white"
        drawn = plotly.io.to_html(
            figure, {"displaylogo": False}, full_html=False, include_plotlyjs=False
        )
        width = 100 // min(len(row), 4)  # set, because Plotly measures it while the page loads
        parts.append(f'<div class="panel" style="width:{width}%">{_tag("h3", name)}{drawn}</div>')
    return parts


def report(results: Results) -> str:
    title = "Selectively-informed PSO, recomputed"
    parts = [_tag("h1", title), *(_tag("p", text) for text in (CITATION, *introduction(results)))]
    parts += _claims(results)
    for table in paper_tables(results):
        parts += _table(table)
    for heading, about, panels in FIGURES:
        parts += [_heading("h2", heading), _tag("p", about), *_panels(panels(results))]
    parts += [
        _tag("h2", f"{words.PLACEMENT_TITLE} {words.OURS}"),
        _tag("p", words.PLACEMENT_ABOUT),
        _tag("strong", words.placement_finding(placement(results))),
        _tag("p", words.PLACEMENT_FIGURE),
        *_panels(placement_bars(results)),
        *_table(placement_table(results), "h3"),
    ]
    head = f'<meta charset="utf-8">{_tag("title", title)}<style>{_STYLE}</style>'
    head += f'<link rel="icon" href="data:,"><script>{get_plotlyjs()}</script>'
    return f'<!doctype html><html lang="en">{head}{"".join(parts)}</html>'


def write_report(results: Results, folder: Path) -> Path:
    for table in (*paper_tables(results), placement_table(results)):
        # Programs read these as tables of numbers, and the manifest beside them has the rest.
        write_whole(folder / f"{table.name}.csv", [replace(table, holds=None).csv()])
        write_whole(folder / f"{table.name}.tex", [table.latex().encode()])
    write_whole(folder / "report.html", [report(results).encode()])
    return folder / "report.html"
