"""What the readings show besides the checks: reasons not to pass, faults of the measuring, and causes."""
