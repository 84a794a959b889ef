"""The Lab workspace: one page a topic, for a class at a projector or a student at home."""
