"""The list of what the mouse and the keys do."""

from PySide6.QtWidgets import QWidget

from planner.text.language import tr
from planner.ui.dialogs.common import Dialog
from planner.ui.widgets.basic import Listing


def show_keys(parent: QWidget) -> None:
    dialog, listing = Dialog(parent, tr("Mouse and keys")), Listing("", tr("Mouse"), tr("Keys"))
    listing.fill(
        [
            (tr("Select a run"), tr("Click; double-click for its whole order"), "← ↑ → ↓"),
            (tr("Select several"), tr("Ctrl+click, or drag a box round them"), "Shift + ← ↑ → ↓"),
            (tr("Move"), tr("Drag; Esc gives it up"), "Ctrl + ← ↑ → ↓"),
            (tr("Resize"), tr("Drag either end"), "Alt + ← →,  Ctrl+Shift + ← →"),
            (tr("Split, join, swap"), tr("Right-click"), "S, J, W"),
            (tr("Pin a run, an order, a loom"), tr("Right-click"), "P, O, L"),
            (tr("Take off the plan"), tr("Right-click"), "Del"),
            (tr("Place unplanned work"), tr("Drag it from the tray"), "Enter"),
            (tr("Zoom"), tr("Ctrl+wheel"), "+, −, Ctrl+0"),
            (tr("Pan"), tr("Drag the dates, or Shift+wheel"), "Page Up, Page Down"),
            (tr("List the late orders"), tr("Click their count"), "Ctrl+T"),
            (tr("List the changes"), tr("Click their count"), "Ctrl+Shift+T"),
            (tr("Find an order"), "", "Ctrl+F"),
            (tr("Go to the next part of the window"), "", "F6"),
            (tr("Edit a cell"), tr("Double-click"), tr("Just type, or F2")),
            (tr("Fill down"), tr("Right-click"), "Ctrl+D"),
            (tr("Fill the selected rows"), "", "Ctrl+Enter"),
            (tr("Add or remove a row"), tr("Right-click"), "Ins, Ctrl+−"),
        ]
    )
    dialog.lay_out(listing)
    dialog.size_to(800, 660)
    dialog.agreed()
