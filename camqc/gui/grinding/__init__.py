"""The dialogs that take cams back to the grinder, from Inspect and from History."""
