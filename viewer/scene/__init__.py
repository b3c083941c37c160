"""Turns a state into a plain list of shapes and a camera, with no graphics calls."""
