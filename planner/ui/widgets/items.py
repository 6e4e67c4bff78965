"""What Qt's item models and views share."""

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QTableView

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
TOP = QModelIndex()


def unburden_headers(table: QTableView) -> None:
    """Give a table's headers an empty selection of their own, once its model is set.

    To paint a section, Qt asks whether its whole column is selected, and that asks the model about every row.
    """
    for header in (table.horizontalHeader(), table.verticalHeader()):
        header.setSelectionModel(QItemSelectionModel(table.model(), header))
