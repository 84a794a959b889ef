"""Cam quality control."""
