"""A table's cells by their role in a sheet of routes."""

from __future__ import annotations

from ..._base.errors import InputError
from ..cells._table import Table
from ._headers import columns_by_role


class Columns:
    def __init__(self, table: Table) -> None:
        self.table = table
        self._columns = columns_by_role(table.header)

    def has(self, *roles: str) -> bool:
        """Whether there is a column for any of these roles."""
        return any(role in self._columns for role in roles)

    def header(self, role: str) -> str:
        column = self._columns.get(role)
        return "" if column is None else self.table.header[column]

    def cell(self, row: int, role: str) -> str:
        column = self._columns.get(role)
        return "" if column is None else self.table.columns[column].cells[row]

    def cells(self, role: str) -> list[str]:
        column = self._columns.get(role)
        return [] if column is None else self.table.columns[column].cells

    def place(self, row: int, *roles: str) -> str:
        """Where the cell is, in the first of these roles that has a column."""
        return next(
            self.table.columns[self._columns[role]].place(row) for role in roles if role in self._columns
        )

    def error(self, row: int, role: str, cause: str) -> InputError:
        return InputError(f"{self.place(row, role, 'name', 'id', 'node')}: {cause}")
