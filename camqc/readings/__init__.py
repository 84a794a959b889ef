"""What was measured: traces, turns and their derivatives."""
