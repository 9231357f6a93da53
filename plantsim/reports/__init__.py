"""Results as terminal tables, JSON, CSV, workbooks, figures and HTML. Nothing here knows a kind of plant."""
