"""What is on the wire, and how it becomes a table for the log reader."""
