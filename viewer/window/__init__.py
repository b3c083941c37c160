"""The window: pyglet's event loop, the input, what differs between systems, and a twin that needs no display."""
