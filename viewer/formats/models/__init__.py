"""A user's 3D models."""
