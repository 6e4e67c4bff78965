"""The plan in the mill's terms: its calendar, its edits and its translation to a problem. No Qt."""
