"""Ways to take a turn on an open rig: by motor, by hand past an encoder, or by degree wheel."""
