"""What every layer stands on: errors, files, text, units and compilation."""
