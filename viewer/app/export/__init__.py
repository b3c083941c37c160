"""Pictures and videos that wait to be drawn."""
