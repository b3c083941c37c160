#version 330

uniform float opacity;

noperspective in vec3 paint;
flat in vec3 edge_px;

out vec4 pixel;

void main() {
    float distance_px = dot(edge_px, vec3(gl_FragCoord.xy, 1.0));
    pixel = vec4(paint, opacity * clamp(1.0 - distance_px, 0.0, 1.0));
}
