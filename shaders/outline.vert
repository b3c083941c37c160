#version 330

// Moves a line of one pixel just outside its edge, where the fragment shader fades it with distance.

#include "mesh.glsl"
#include "lights.glsl"

uniform vec4 viewport_px; // Left, bottom, width and height.

in vec3 along; // From the edge's start to its end. Its face lies to the left.
in float is_seam;

noperspective out vec3 paint;
flat out vec3 edge_px; // Its dot product with (x, y, 1) is a pixel's distance from the edge, along a row or a column.

const float SHIFT_PX = 0.45; // At 0.5, rounding could leave a gap between the face and the line.
// A seam must be lifted clear of the face beside it, however steep. So much would let a buried silhouette show through.
const float SEAM_BIAS = 2.5e-4;
const float SILHOUETTE_BIAS = 5e-5;

void main() {
    paint = lit(tinted(), eye_from_normal * normal);

    vec4 here = clip_from_model * vec4(position, 1.0);
    vec4 onward = clip_from_model * vec4(along, 0.0);
    vec2 half_size_px = 0.5 * viewport_px.zw;
    vec2 direction = (onward.xy * here.w - here.xy * onward.w) * half_size_px;
    vec2 outward = vec2(direction.y, -direction.x) / max(max(abs(direction.x), abs(direction.y)), 1e-20);
    vec2 here_px = viewport_px.xy + (here.xy / here.w + 1.0) * half_size_px;
    edge_px = vec3(outward, -dot(outward, here_px));

    vec2 shift_px = SHIFT_PX * outward / max(dot(outward, outward), 1.0);
    gl_Position = here + here.w * vec4(shift_px / half_size_px, -mix(SILHOUETTE_BIAS, SEAM_BIAS, is_seam), 0.0);
}
