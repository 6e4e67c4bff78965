"""Problems, schedules and results, in plain Python: importing this loads no compiler."""
