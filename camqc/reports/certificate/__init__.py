"""What a batch certificate says, without its drawing."""
