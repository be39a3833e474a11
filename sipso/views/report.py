"""The paper's results as files: tables, and one HTML report that needs no network."""

from html import escape
from pathlib import Path

import plotly.io
from plotly.offline import get_plotlyjs

from sipso.studies.paper.claims import verdicts
from sipso.studies.paper.protocol import CITATION
from sipso.studies.paper.results import Results
from sipso.studies.store import write_whole
from sipso.views.figures.paper import FIGURES
from sipso.views.paper_tables import evidence_table, paper_tables

VERDICT_RULE = (
    "A claim holds if all its checks are met, holds in part if at least half are, and otherwise "
    "does not hold. Equal values share the better rank."
)
_STYLE = """
body { max-width: 1200px; margin: 2em auto; padding: 0 1em; font: 16px/1.45 system-ui, sans-serif; }
table { border-collapse: collapse; font-size: 14px; }
th, td { padding: 3px 10px; text-align: right; }
tr { border-bottom: 1px solid #ddd; } tbody th { text-align: left; font-weight: 400; }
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


def report(results: Results) -> str:
    def tag(name: str, text: str) -> str:
        return f"<{name}>{escape(text)}</{name}>"

    title = "Selectively-informed PSO, recomputed"
    parts = [tag("h1", title), *(tag("p", text) for text in (CITATION, *introduction(results)))]
    parts += [tag("h2", "The claims"), tag("p", VERDICT_RULE)]
    for number, verdict in enumerate(verdicts(results), 1):
        parts += [
            tag("h3", f"{number}. {verdict.claim}"),
            tag("strong", verdict.outcome.capitalize()),
        ]
        parts += [tag("p", verdict.criterion), evidence_table(verdict).to_html(border=0)]
    for table in paper_tables(results):
        cells = table.marked(escape, "<b>{}</b>").to_html(border=0, escape=False, index_names=False)
        parts += [tag("h2", table.title), tag("p", table.about), cells]
    for heading, about, panels in FIGURES:
        parts += [tag("h2", heading), tag("p", about)]
        row = panels(results)
        for name, figure in row:
            figure["layout"]["template"] = "plotly_white"
            drawn = plotly.io.to_html(
                figure, {"displaylogo": False}, full_html=False, include_plotlyjs=False
            )
            width = 100 // min(len(row), 4)  # set, because Plotly measures it while the page loads
            parts.append(
                f'<div class="panel" style="width:{width}%">{tag("h3", name)}{drawn}</div>'
            )
    head = f'<meta charset="utf-8">{tag("title", title)}<style>{_STYLE}</style>'
    head += f'<link rel="icon" href="data:,"><script>{get_plotlyjs()}</script>'
    return f'<!doctype html><html lang="en">{head}{"".join(parts)}</html>'


def write_report(results: Results, folder: Path) -> Path:
    for table in paper_tables(results):
        write_whole(folder / f"{table.name}.csv", [table.csv()])
        write_whole(folder / f"{table.name}.tex", [table.latex().encode()])
    write_whole(folder / "report.html", [report(results).encode()])
    return folder / "report.html"
