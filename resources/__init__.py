"""Files that ship with Loomplan: icons, translations, the template workbook and the examples."""

from pathlib import Path

FOLDER = Path(__file__).parent
TEMPLATE = FOLDER / "template.xlsx"
EXAMPLE_MILL = FOLDER / "examples" / "mill.xlsx"
EXAMPLE_THESIS = FOLDER / "examples" / "thesis.xlsx"
