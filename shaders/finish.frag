#version 450
#extension GL_EXT_samplerless_texture_functions : require
// Gives a finished frame to a surface that cannot take it as it is: one that has its space only in linear light
// or with another white, or a display that cannot turn it.
layout(location = 0) out vec4 colour;
layout(binding = 0) uniform texture2D frame;
layout(push_constant) uniform Constants { float gain; int encoded; int quarterTurns; };

void main() {
  ivec2 at = ivec2(gl_FragCoord.xy);
  if ((quarterTurns & 1) != 0) at = at.yx;
  at = ivec2(mix(vec2(at), vec2(textureSize(frame, 0) - 1 - at), bvec2(quarterTurns >= 2, quarterTurns == 1 || quarterTurns == 2)));
  colour = texelFetch(frame, at, 0);
  vec3 size = abs(colour.rgb);
  if (encoded != 0)
    colour.rgb = sign(colour.rgb) * mix(pow((size + 0.055) / 1.055, vec3(2.4)), size / 12.92, lessThanEqual(size, vec3(0.04045)));
  colour.rgb *= gain;
}
