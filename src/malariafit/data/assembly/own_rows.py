"""One location's rows in a file of events, such as surveys or rounds."""

import numpy as np
from numpy.typing import NDArray

from malariafit.data.assembly.selection import Request
from malariafit.data.layout.table import Table
from malariafit.data.records.locations import Location, location_column, locations_in_rows
from malariafit.data.remarks import Remarks
from malariafit.data.settings import ColumnSettings, DataSettings, setting
from malariafit.errors import suggest


def rows_of(
    request: Request, table: Table, kept: NDArray[np.bool_], settings: DataSettings, remarks: Remarks, noun: str
) -> list[int]:
    """Of those `kept`. Each row is one `noun`."""
    origin = table.origin
    assert isinstance(origin.layout, ColumnSettings)
    renamed = origin.layout.location
    wanted = Location(renamed) if renamed else request.location
    every = np.ones(len(kept), bool)
    column = location_column(table, every, [wanted.name], [])
    if column is None:
        if settings.several() and any(request.members):
            remarks.warnings.append(
                f"{origin.name} names no location, so each is given the same {noun}s. Check that this is right."
            )
        return np.flatnonzero(kept).tolist()
    locations, location_of_row = locations_in_rows(table, column, every)
    found = locations.find(wanted)
    for row in np.flatnonzero(kept & (column.cells == 0))[:1].tolist():
        remarks.warnings.append(
            f"{origin.name}, row {table.row_number(row)} names no location, and is left out. Give it one."
        )
    if not request.named and not renamed and not found:
        if len(locations.every) > 1:
            raise origin.fault(
                f"it has several locations, and the cases file names none. Say which with {setting('location')}."
            )
        found = [0]
    rows = np.flatnonzero(kept & np.isin(location_of_row, found)).tolist()
    if rows and len(found) == 1:
        return rows
    cause = f'has no {noun} for "{wanted.name}"'
    if found and not rows:
        cause += f" in the rows that {origin.setting('where')} keeps"
    if settings.several():
        remarks.warnings.append(f"{origin.name} {cause}, so it is fitted without any.")
        return []
    if found and not rows:
        raise origin.fault(f"it {cause}. Change that, or remove `{origin.key}`.")
    raise origin.fault(
        f"it {cause}. {suggest(wanted.name, (location.name for location in locations.every))} If it has another name"
        f" there, set {origin.setting('location')}; otherwise remove `{origin.key}`."
    )
