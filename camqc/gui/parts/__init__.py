"""The Parts workspace: segments and tolerances beside a live preview."""
