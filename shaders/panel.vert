#version 330

uniform vec2 size;

in vec2 position;
in vec2 uv;
in vec4 colour;

noperspective out vec2 atlas_uv;
noperspective out vec4 tint;

void main() {
    atlas_uv = uv;
    tint = colour;
    gl_Position = vec4(2.0 * position.x / size.x - 1.0, 1.0 - 2.0 * position.y / size.y, 0.0, 1.0);
}
