"""The Lab's computations."""
