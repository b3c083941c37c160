"""Finds the mistake in attitude code: by pulses, or by checking its trace against another. Needs no display."""
