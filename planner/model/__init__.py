"""The plan in the mill's terms: its records, its calendar, its quantities and its limits."""
