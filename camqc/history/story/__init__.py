"""Looking up a cam's other results, quickly enough to stand beside a verdict."""
