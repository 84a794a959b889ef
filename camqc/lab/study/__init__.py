"""What step and noise do to each method, found by simulation."""
