"""What stands around the Gantt: figures, charts, problems and the first screen."""
