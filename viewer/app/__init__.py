"""The lab's state and the commands that change it. Nothing here needs ImGui, pyglet or OpenGL."""
