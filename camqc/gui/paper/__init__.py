"""Printing, and the shop's settings for paper."""
