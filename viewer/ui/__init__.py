"""The window, its loop, keys and panels."""
