"""What a cam should be: its nominal motion and its limits."""
