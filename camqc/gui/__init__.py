"""The window. It draws the records that the rest of the program makes, and computes none of them."""
