"""The Rigid body page."""
