"""The class's table for Excel."""

import io
import math
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from sipso.views.feedback.markup import printable
from sipso.views.tables import Table

_FIRST = ("student", "place", "level_with", "cause", "notices")
_FORMATS = {"success": "0%", "mean_rank": "0.00"}
_WIDEST, _LONGEST_CELL = 50, 32_767  # characters; Excel takes no more in a cell


def workbook(table: Table) -> bytes:
    """The columns of the CSV, with those first that a teacher reads first."""
    exact = table.exact.reset_index()
    exact = exact[[*_FIRST, *exact.columns.drop(list(_FIRST))]]
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "Ranking", "B2"
    top, wrapped = Alignment(vertical="top"), Alignment(vertical="top", wrap_text=True)
    for column, name in enumerate(exact.columns, 1):
        values = [name, *map(_cell, exact[name].tolist())]
        if name == "student":
            values[1:] = [own or _cell(n) for own, n in zip(values[1:], exact["contender"])]
        width = max(len(value) for value in values if isinstance(value, str))
        sheet.column_dimensions[get_column_letter(column)].width = min(max(width, 8), _WIDEST) + 4
        for row, value in enumerate(values, 1):
            cell = sheet.cell(row, column, value)
            cell.alignment = wrapped if name in ("cause", "notices") else top
            if isinstance(value, str):
                cell.data_type = "s"  # or text that starts with "=" would be a formula
            elif name in _FORMATS:
                cell.number_format = _FORMATS[name]
        sheet.cell(1, column).font = Font(bold=True)
    sheet.auto_filter.ref = sheet.dimensions
    about = book.create_sheet("About")
    about["A1"], about["A1"].alignment = printable(table.about), wrapped
    about.column_dimensions["A"].width = 100
    book.save(file := io.BytesIO())
    return file.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return printable(value)[:_LONGEST_CELL] or None
    if pd.isna(value):
        return None
    return str(value) if math.isinf(value) else value  # a workbook has no infinity
