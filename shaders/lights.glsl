// Studio lights fixed to the eye. They act on sRGB directly and use no pow, which software rendering pays dearly for.

uniform float two_sided;

const vec3 KEY = vec3(-0.40, 0.74, 0.54);
const vec3 HALFWAY = vec3(-0.228, 0.422, 0.877);

vec3 lit(vec3 albedo, vec3 normal_E) {
    vec3 n = normal_E * inversesqrt(dot(normal_E, normal_E) + 1e-20);
    n = two_sided * n.z < 0.0 ? -n : n;
    float light = 0.52 + 0.07 * n.y + 0.14 * n.z + 0.28 * max(dot(n, KEY), 0.0) + 0.17 * max(n.x, 0.0);
    float gloss = max(1.0 - 9.0 * (1.0 - dot(n, HALFWAY)), 0.0);
    gloss *= gloss;
    float rim = 1.0 - abs(n.z);
    // Pale paint takes little shine, or a lit wing would vanish into the light theme's background.
    return albedo * light + (0.95 - albedo) * (0.28 * gloss * gloss + 0.1 * rim * rim * rim);
}
