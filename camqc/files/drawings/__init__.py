"""A cam from a DXF drawing: `sheet` finds the closed outlines, `choose` the cam, and `reading` places it."""
