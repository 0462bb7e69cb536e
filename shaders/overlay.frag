#version 450
#extension GL_EXT_samplerless_texture_functions : require
// Draws pixels as they are: those that the processor has made ready for blending, or an image's in another order.
layout(location = 0) out vec4 colour;
layout(binding = 0) uniform texture2D pixels;
layout(push_constant) uniform Constants { ivec2 offset; };

void main() {
  colour = texelFetch(pixels, ivec2(gl_FragCoord.xy) - offset, 0);
}
