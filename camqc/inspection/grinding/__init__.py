"""What goes back to the grinder: a correction for its table, or an outline for a replacement."""
