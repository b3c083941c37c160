"""Rotations, Euler sequences, frames and projections."""
