"""One location's surveys, checked, and sorted into those to fit and those to hold out."""

import math

import numpy as np

from malariafit.data.assembly.own_rows import rows_of
from malariafit.data.assembly.selection import Request
from malariafit.data.cells import vocabulary as words
from malariafit.data.cells.numbers import is_missing
from malariafit.data.cells.vocabulary import says
from malariafit.data.layout.columns import Column
from malariafit.data.records.field_work import Span
from malariafit.data.records.locations import BLANK
from malariafit.data.records.survey_table import SurveyTable
from malariafit.data.remarks import Remarks, plural, quoted
from malariafit.data.series import Survey
from malariafit.data.settings import DataSettings
from malariafit.errors import InputError

_ROUNDING = 0.05  # by which a published, weighted share may differ from the positive over the tested


def surveys_of(
    request: Request, file: SurveyTable, settings: DataSettings, fitted: Span, remarks: Remarks
) -> tuple[tuple[Survey, ...], tuple[Survey, ...]]:
    """The surveys whose middle is within the `fitted` days, and the later ones."""
    remarks.notes += file.remarks.notes
    remarks.warnings += file.remarks.warnings
    by_span: dict[Span, list[int]] = {}
    for row in rows_of(request, file.table, file.kept, settings, remarks, "survey"):
        if all(is_missing(_cell(column, row)) for role, (column, _) in file.figures.items() if role != "tested"):
            remarks.warnings.append(f"{_place(file, row)} has no result, and is left out. Give it one, or delete it.")
        else:
            by_span.setdefault(_span(file, row), []).append(row)
    sides: dict[int, list[Span]] = {-1: [], 0: [], 1: []}
    for span in sorted(by_span):
        middle = sum(span) // 2
        sides[(middle > fitted[1]) - (middle < fitted[0])].append(span)
    if sides[-1]:
        remarks.warnings.append(
            f"Surveys from before the first fitted period are left out: {', '.join(map(_days, sides[-1]))}. To use"
            " them, start the counts earlier."
        )
    used = [by_span[span] for span in sides[0] + sides[1]]
    surveys = [_one_survey(file, rows, remarks) for rows in used]
    for column in _telling_apart(file, [rows[0] for rows in used]):
        if says(words.TEST_KIND, column.name):
            remarks.warnings.append(
                f'The surveys differ in "{column.name}", and tests find different shares. Keep to one with'
                f" {file.table.origin.setting('where')}."
            )
    count = len(sides[0])
    if surveys:
        remarks.notes.append(f"{count} {plural('survey', count)} to fit, and {len(sides[1])} later, to hold out.")
    return tuple(surveys[:count]), tuple(surveys[count:])


def _span(file: SurveyTable, row: int) -> Span:
    span = file.spans[row]
    written = quoted(_cell(column, row) for column in file.time_columns)
    if span is None:
        raise InputError(f"{_place(file, row)}: {written} is not a time. Write 2016, 2016-10 or 2016-10-09.")
    if span[0] > span[1]:
        raise InputError(f"{_place(file, row)}: the survey ends before it starts ({written}). Correct it.")
    return span


def _survey(file: SurveyTable, row: int, remarks: Remarks) -> Survey:
    if file.table.overlong()[row]:
        raise InputError(
            f"{_place(file, row)}: the row has more cells than there are column names. Put any number or name that"
            " holds the separator in quotes."
        )
    share, positive, tested = (_figure(file, role, row) for role in ("share", "positive", "tested"))
    if positive > tested:
        raise InputError(f"{_place(file, row)}: {positive:g} were positive, but only {tested:g} tested. Correct it.")
    if math.isnan(share):
        share = positive / tested
    elif abs(share - positive / tested) > _ROUNDING:
        remarks.warnings.append(
            f"{_place(file, row)}: the share {share:g} is used, but {positive:g} of {tested:g} were positive. Check it."
        )
    if math.isnan(share):
        raise InputError(f"{_place(file, row)}: it counts the positive, but not those tested. Give both, or the share.")
    start, end = (np.datetime64(day, "D") for day in _span(file, row))
    return Survey(start, end, share, tested)


def _figure(file: SurveyTable, role: str, row: int) -> float:
    if role not in file.figures:
        return math.nan
    column, values = file.figures[role]
    value, text = float(values[row]), _cell(column, row)
    if is_missing(text):
        return math.nan
    valid = {"share": 0 <= value <= 1, "positive": value == 0 or value >= 1, "tested": value >= 1}[role]
    if not valid:
        what = "a share from 0 to 1, or 0 to 100%" if role == "share" else "a number of people"
        raise InputError(f'{_place(file, row)}, column "{column.name}": "{text[:60]}" is not {what}. Correct it.')
    return value


def _one_survey(file: SurveyTable, rows: list[int], remarks: Remarks) -> Survey:
    """Rows for the same days are one survey, however many tests it used."""
    origin, rule = file.table.origin, file.table.origin.layout.duplicates
    surveys = [_survey(file, row, remarks) for row in rows]
    first = surveys[0]
    if all(survey.to_json() == first.to_json() for survey in surveys):
        return first
    tested = sum(survey.tested for survey in surveys)
    if rule and (rule != "sum" or tested > 0):
        remarks.notes.append(f"Where a survey has several rows, the {rule} is taken.")
        if rule == "sum":
            return Survey(first.start, first.end, sum(s.share * s.tested for s in surveys) / tested, tested)
        return first if rule == "first" else surveys[-1]
    cause = f"there are {len(rows)} results for the survey of {_days(_span(file, rows[0]))}."
    place = f"rows {', '.join(str(file.table.row_number(row)) for row in rows[:5])}"
    filters, left = [], rows
    while columns := _telling_apart(file, left):
        value = _cell(columns[0], left[0])
        filters.append(f"{columns[0].name}={value or BLANK}")
        left = [row for row in left if _cell(columns[0], row) == value]
    if len(left) > 1:
        raise origin.fault(
            f"{cause} Delete all but one, or set {origin.setting('duplicates')} to first or last.", place
        )
    column = _telling_apart(file, rows)[0]
    values = quoted(dict.fromkeys(_cell(column, row) or BLANK for row in rows))
    raise origin.fault(
        f'{cause} They differ in column "{column.name}": {values}. Pick one with {origin.setting("where")}, as in'
        f" {quoted(filters)}.",
        place,
    )


def _telling_apart(file: SurveyTable, rows: list[int]) -> list[Column]:
    """The columns of text in which these rows differ, the likeliest choice first."""
    columns = [c for c in file.table.descriptors if c not in file.time_columns and len(set(c.cells[rows])) > 1]
    return sorted(columns, key=lambda column: (not says(words.TEST_KIND, column.name), says(words.REMARK, column.name)))


def _cell(column: Column, row: int) -> str:
    return column.texts[column.cells[row]]


def _place(file: SurveyTable, row: int) -> str:
    return f"{file.table.origin.name}, row {file.table.row_number(row)}"


def _days(span: Span) -> str:
    return " to ".join(str(np.datetime64(day, "D")) for day in span)
