"""Files: scenarios, lessons, traces, logs, meshes, pictures and settings."""
