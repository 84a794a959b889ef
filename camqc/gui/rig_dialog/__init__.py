"""The dialog in which a rig is connected, tried, checked and saved."""
