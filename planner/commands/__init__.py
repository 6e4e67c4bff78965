"""The commands behind `loomplan`. They speak English whatever the window's language, and never load Qt."""
