#version 450

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 colour;
layout(push_constant) uniform Constants {
  float seconds;
  float aspect;
};

void main() {
  vec2 point = (uv - 0.5) * vec2(aspect, 1.0);
  float ring = 0.5 + 0.5 * sin(length(point) * 40.0 - seconds * 4.0);
  vec3 hue = 0.55 + 0.45 * cos(atan(point.y, point.x) + seconds + vec3(0.0, 2.1, 4.2));
  colour = vec4(hue * ring, 1.0);
}
