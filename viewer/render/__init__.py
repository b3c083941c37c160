"""Draws scenes and panels with moderngl, into a window or an offscreen buffer."""
