"""Order books in, schedules out, and saved plans. No Qt."""
