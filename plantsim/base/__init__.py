"""What every layer stands on: errors, files, text, units and the schema of keys."""
