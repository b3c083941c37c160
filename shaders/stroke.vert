#version 330

// Widens each segment into a quad on the screen, since a core context has no wide lines.

uniform mat4 clip_from_world;
uniform vec2 half_size_px;
uniform float px_per_unit;

in vec3 start;
in vec3 end;
in vec2 widths;
in vec4 colour;

noperspective out vec2 offset_and_reach_px;
flat out vec4 tint;

void main() {
    vec4 a = clip_from_world * vec4(start, 1.0);
    vec4 b = clip_from_world * vec4(end, 1.0);
    vec2 along = (b.xy / b.w - a.xy / a.w) * half_size_px;
    along *= inversesqrt(dot(along, along) + 1e-12);

    bool at_end = (gl_VertexID & 2) != 0;
    float side = (gl_VertexID & 1) != 0 ? 1.0 : -1.0;
    float reach = 0.5 * px_per_unit * (at_end ? widths.y : widths.x) + 0.5;

    offset_and_reach_px = vec2(side * reach, reach);
    tint = colour;
    gl_Position = at_end ? b : a;
    // Opaque segments overlap a little, which closes the notches on the outside of a curve.
    float overlap = colour.a < 1.0 ? 0.0 : (at_end ? 0.25 : -0.25);
    gl_Position.xy += (vec2(-along.y, along.x) * side + along * overlap) * reach / half_size_px * gl_Position.w;
    gl_Position.z -= 1e-4 * gl_Position.w;
}
