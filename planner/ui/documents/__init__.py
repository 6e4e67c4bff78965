"""Opening, saving, exporting and recovering plans."""
