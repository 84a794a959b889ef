"""A result for others: its words and figures, JSON, CSV, DFQ, DXF and PDF."""
