"""The shaft as a row of its lobes and journals."""
