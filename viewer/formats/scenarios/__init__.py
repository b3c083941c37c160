"""Scenarios, lessons and recorded flights, which are all one kind of TOML file."""
