"""Results as tables, JSON, TSV, CSV and pictures."""
