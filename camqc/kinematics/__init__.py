"""Arrays in, arrays out: motion laws, differentiation and follower geometry."""
