"""Hoffmann's test: one pulse from rest must turn the body by impulse/d about that body axis alone.

`simulator` says what is tested and `trial` makes one pulse. `sweep` makes them at many attitudes, and `diagnosis` names
the mistake from the symptoms. `guest` flies a simulator beside a flight.
"""
