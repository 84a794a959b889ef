"""The difference table, the readings it is worked on, and exercises in it."""
