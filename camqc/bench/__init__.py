"""Work at the bench, shared by the command line and the window: turns, their journals, live values."""
