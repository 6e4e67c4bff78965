"""The language in use, and numbers and dates as people write and type them."""
