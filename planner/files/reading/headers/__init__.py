"""Which sheet holds what, where its header is, and what each column means."""
