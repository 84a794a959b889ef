"""Part, trace, alignment, checks, verdict, lobe figures and statistics."""
