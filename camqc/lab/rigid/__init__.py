"""Planar rigid bodies, from their landmarks."""
