"""The Gantt: what it shows, how it is painted, and the gestures that edit it."""
