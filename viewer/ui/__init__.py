"""Draws the lab with Dear ImGui. It reads the state and asks for commands, and changes nothing itself."""
