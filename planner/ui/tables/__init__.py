"""The editors of the orders, looms, stops, changeovers and settings."""
