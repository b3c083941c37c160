#version 330

noperspective in vec2 offset_and_reach_px;
flat in vec4 tint;

out vec4 pixel;

void main() {
    float coverage = clamp(offset_and_reach_px.y - abs(offset_and_reach_px.x), 0.0, 1.0);
    pixel = vec4(tint.rgb, tint.a * coverage);
}
