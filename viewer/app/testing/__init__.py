"""What the lab holds for testing a user's simulator or trace."""
