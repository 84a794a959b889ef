"""The middle of Inspect: one module a tab."""
