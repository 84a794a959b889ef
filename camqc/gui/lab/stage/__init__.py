"""The animation that the Tracks, Rigid body and Linkages pages share."""
