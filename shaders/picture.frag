#version 450
#extension GL_EXT_samplerless_texture_functions : require
// The picture pipeline's engine on a GPU. native/pixels/rasteriser.cc is the other one, and gives the same pixels.
layout(location = 0) out vec4 colour;
layout(binding = 0) uniform texture2D firstPlane;
layout(binding = 1) uniform texture2D secondPlane;
layout(binding = 2) uniform texture2D thirdPlane;
// PictureConstants, in native/pixels/picture.h.
layout(push_constant) uniform Constants {
  vec2 cropOffset, cropSize, intoOffset, intoSize, chroma;
  float quarterTurns, flags, levels;
  float black, luma, neutral, redFromV, greenFromU, greenFromV, blueFromU;
  float primaries[9];
  float from, to, peak;
};

// As PictureFlag, ChromaSampling, Curve and MOST_SHADER_RADIUS, in lib/native/numbers.ts.
const int SMOOTH = 2, BLEND = 4, STRAIGHT = 8, DITHER = 16, YUV = 32, PAIRS = 64, WIDE = 128;
const float FULL = 0, COSITED = 2;
const float UNCHANGED = 0, LINEAR = 1, SRGB = 2, PQ = 3, HLG = 4;
const float MOST_RADIUS = 32;
const float LARGEST = 65504;
// The brightest light of each, with SDR white as 1.
const float PQ_PEAK = 10000.0 / 203, HLG_PEAK = 1000.0 / 203;
const float M1 = 2610.0 / 16384, M2 = 2523.0 / 32, C1 = 107.0 / 128, C2 = 2413.0 / 128, C3 = 2392.0 / 128;

bool has(int flag) { return (int(flags) & flag) != 0; }

vec4 sampleAt(texture2D plane, ivec2 at, float bias) {
  vec4 texel = texelFetch(plane, at, 0);
  if (has(YUV)) return round(texel * (has(WIDE) ? 65535 : 255)) - bias;
  // By its bits, since a driver need not keep NaN through arithmetic.
  texel = mix(clamp(texel, -LARGEST, LARGEST), vec4(0), greaterThan(floatBitsToUint(texel) & 0x7fffffffu, uvec4(0x7f800000u)));
  return has(STRAIGHT) ? vec4(texel.rgb * clamp(texel.a, 0, 1), texel.a) : texel;
}

// The filter of native/pixels/taps.cc, for a pixel of the crop as it is drawn at `size`.
vec4 resample(texture2D plane, uvec2 pixel, uvec2 size, vec2 sampling, float bias) {
  // In integers, so that a picture of its own size meets the centres of its samples exactly.
  uvec2 doubled = (2 * pixel + 1) * uvec2(cropSize);
  ivec2 whole = ivec2(cropOffset) + ivec2(doubled / (2 * size)), shift = ivec2(notEqual(sampling, vec2(FULL)));
  ivec2 base = whole >> shift;
  if (!has(SMOOTH)) return sampleAt(plane, base, bias);

  vec2 scale = 1 - 0.5 * vec2(shift);
  vec2 rest = vec2(ivec2(doubled % (2 * size)) - ivec2(size)) / vec2(2 * size);
  vec2 centre = (vec2(whole & shift) + rest + 0.5) * scale - mix(vec2(0.5), vec2(0.25), equal(sampling, vec2(COSITED)));
  vec2 radius = mix(scale * cropSize / vec2(size), vec2(1), lessThanEqual(scale * cropSize, vec2(size)));
  ivec2 least = ivec2(cropOffset) >> shift, most = (ivec2(cropOffset + cropSize) - 1) >> shift;
  ivec2 first = ivec2(floor(centre - radius)) + 1, last = ivec2(ceil(centre + radius)) - 1;
  // A longer loop could outlast the GPU's watchdog.
  ivec2 stride = ivec2(ceil(radius / MOST_RADIUS));

  vec4 sum = vec4(0);
  float total = 0;
  for (int y = first.y; y <= last.y; y += stride.y) {
    for (int x = first.x; x <= last.x; x += stride.x) {
      vec2 weights = radius - abs(vec2(x, y) - centre);
      ivec2 at = base + ivec2(x, y);
      at = clamp(min(max(at, 2 * least - 1 - at), 2 * most + 1 - at), least, most);
      sum += weights.x * weights.y * sampleAt(plane, at, bias);
      total += weights.x * weights.y;
    }
  }
  return sum / total;
}

vec3 fromPq(vec3 signal) {
  vec3 root = pow(clamp(signal, 1e-9, 1), vec3(1 / M2));
  return PQ_PEAK * pow(max(root - C1, 1e-20) / (C2 - C3 * root), vec3(1 / M1));
}

vec3 toPq(vec3 light) {
  vec3 root = pow(clamp(light / PQ_PEAK, 1e-20, 1), vec3(M1));
  return pow((C1 + C2 * root) / (1 + C3 * root), vec3(M2));
}

// BT.2390's EETF, from `peak` to SDR white.
float toneMapped(float light) {
  vec3 signals = toPq(vec3(light, 1, peak));
  float signal = min(signals.x / signals.z, 1), white = signals.y / signals.z, knee = 1.5 * white - 0.5;
  if (signal <= knee) return light;
  float t = (signal - knee) / (1 - knee);
  float bent = (2 * t * t * t - 3 * t * t + 1) * knee + (t * t * t - 2 * t * t + t) * (1 - knee) + (3 * t * t - 2 * t * t * t) * white;
  return fromPq(vec3(bent * signals.z)).x;
}

// BT.2100's EOTF, for a display of 1,000 nits.
vec3 fromHlg(vec3 signal) {
  vec3 size = min(abs(signal), 1);
  vec3 scene = sign(signal) * mix((exp((size - 0.55991073) / 0.17883277) + 0.28466892) / 12, size * size / 3, lessThanEqual(size, vec3(0.5)));
  float luminance = dot(scene, vec3(0.2627, 0.678, 0.0593));
  return scene * HLG_PEAK * sign(luminance) * pow(max(abs(luminance), 1e-20), 0.2);
}

vec3 converted(vec3 light) {
  vec3 size = min(abs(light), 256);
  if (from == SRGB) light = sign(light) * mix(pow((size + 0.055) / 1.055, vec3(2.4)), size / 12.92, lessThanEqual(size, vec3(0.04045)));
  if (from == PQ) light = sign(light) * fromPq(size);
  if (from == HLG) light = fromHlg(light);
  light = clamp(light * mat3(primaries[0], primaries[1], primaries[2], primaries[3], primaries[4], primaries[5], primaries[6], primaries[7], primaries[8]),
                to == LINEAR ? -LARGEST : 0, LARGEST);
  float brightest = max(max(light.r, light.g), max(light.b, 1e-6));
  if (peak != 0) light *= toneMapped(brightest) / brightest;
  if (to == SRGB) light = mix(1.055 * pow(clamp(light, 1e-9, 1), vec3(1 / 2.4)) - 0.055, light * 12.92, lessThanEqual(light, vec3(0.0031308)));
  return to == PQ ? toPq(light) : light;
}

// Bayer's matrix of 8 by 8, as native/pixels/rasteriser.cc has it.
float ditherAt(ivec2 at) {
  int rank = 0;
  for (int bit = 0; bit < 3; bit++) rank = rank << 2 | ((at.x ^ at.y) >> bit & 1) << 1 | (at.y >> bit & 1);
  return clamp((float(rank) + 0.5) / 64, 0.07, 0.93);
}

void main() {
  uvec2 pixel = uvec2(ivec2(gl_FragCoord.xy) - ivec2(intoOffset)), size = uvec2(intoSize);
  int turns = int(quarterTurns);
  if (turns == 1 || turns == 2) pixel.x = size.x - 1 - pixel.x;
  if (turns >= 2) pixel.y = size.y - 1 - pixel.y;
  if (turns % 2 == 1) pixel = pixel.yx, size = size.yx;

  colour = resample(firstPlane, pixel, size, vec2(FULL), black);
  if (has(YUV)) {
    vec2 uv = resample(secondPlane, pixel, size, chroma, neutral).rg;
    if (!has(PAIRS)) uv.y = resample(thirdPlane, pixel, size, chroma, neutral).r;
    vec3 parts = colour.r * luma + vec3(uv.y * redFromV, uv.x * greenFromU + uv.y * greenFromV, uv.x * blueFromU);
    colour = vec4(clamp(parts, 0, 1), 1);
  }
  if (has(BLEND)) colour.a = clamp(colour.a, 0, 1);
  float coverage = has(BLEND) ? colour.a : 1;
  if (from != UNCHANGED) colour.rgb = converted(colour.rgb / max(coverage, 1e-6)) * coverage;
  // Vulkan lets a driver round to either neighbour.
  if (levels != 0) colour.rgb = floor(colour.rgb * levels + (has(DITHER) ? ditherAt(ivec2(gl_FragCoord.xy)) : 0.5)) / levels;
}
