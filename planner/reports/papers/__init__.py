"""The lists that a mill hands out. The export and the printed pages lay out the same ones."""
