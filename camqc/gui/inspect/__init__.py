"""The Inspect workspace: take or open readings, and see the verdict."""
