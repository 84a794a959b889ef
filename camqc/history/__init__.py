"""The database of inspections.

A record goes first to the outbox, a folder of files, which needs neither SQLAlchemy nor a network.
From there it moves to this bench's SQLite database, and from that to the shared server if one is set.
"""
