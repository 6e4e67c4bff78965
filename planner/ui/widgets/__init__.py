"""Colours, icons, messages and the few widgets that every part of the window uses."""
