"""The window: pyglet's event loop, the input, what differs between systems, and drawing with no display."""
