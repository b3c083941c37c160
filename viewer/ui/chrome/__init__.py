"""The parts of the window that stay while the views change."""
