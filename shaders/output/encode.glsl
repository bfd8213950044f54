// The target, and how light becomes its signal.
#ifndef ENCODE_GLSL
#define ENCODE_GLSL

#include "common/color.glsl"
#include "common/frame.glsl"

layout(constant_id = 40) const bool kSwapRedBlue = false;
layout(constant_id = 41) const bool kPacked = false;
layout(constant_id = 42) const uint kEncoding = kEncodingHdr10;
layout(constant_id = 43) const uint kSdrTransfer = kSdrTransferGamma22;

layout(set = 0, binding = 1, std140) uniform Output {
  // From the picture's light to the target's, which is linear and in the units of its transfer function.
  mat3 to_target;
  // The same for what is drawn over the picture, which is BT.709.
  mat3 overlay_to_target;
  mat3 to_bt709_nits;
  vec3 luminance_nits;
  // In units of white.
  float peak;
  // The highest code within the peak, and the size of the dither, as signal.
  float peak_signal;
  float dither;
  float black_nits;
  // The highest code of alpha, or 0 for floating point.
  float alpha_codes;
  // A channel of the game's picture at or above this has lost its detail.
  float source_limit;
  // An sRGB colour, and log2 of its nits.
  vec4 nits_stops[kNitsStopCount];
}
display;

// The format is rewritten for each target. No other image is an array, so the type stays unique, as SPIR-V
// requires.
layout(set = 0, binding = 4, rgb10_a2) uniform restrict writeonly image2DArray target;

// The part of the frame that this dispatch covers, where the whole drawing begins, and where the target does.
layout(push_constant) uniform Drawing {
  ivec2 origin;
  ivec2 end;
  ivec2 corner;
  ivec2 stored_origin;
}
drawing;

// The pixel of a shader that has one invocation for each.
ivec2 drawn_pixel() {
  return drawing.origin + ivec2(gl_GlobalInvocationID.xy);
}

bool is_drawn(ivec2 pixel) {
  return all(lessThan(pixel, drawing.end));
}

// In a shader whose tile is kRunTile, an invocation draws 16 pixels of a row, 8 apart. They share the cost of
// starting a workgroup and of reading the uniforms. This gives the first, and the x before which to stop.
ivec2 first_of_run(out int end) {
  ivec2 pixel = drawn_pixel() + ivec2(gl_WorkGroupID.x * (kRunTile.x - kTile.x), 0);
  end = is_drawn(pixel) ? min(pixel.x + kRunTile.x, drawing.end.x) : 0;
  return pixel;
}

// Even noise, just within half a unit either way, with little low frequency. It is the R2 sequence in 32-bit
// fixed point, and stays the same from frame to frame, so that a still picture is still.
float dither_noise(ivec2 pixel) {
  uint phase = uint(pixel.x) * 3242174889u + uint(pixel.y) * 2447445414u;
  return float(int(phase)) * (0.49 / 2147483648.0);
}

void store_light(ivec2 pixel, vec3 light, float alpha) {
  float code = alpha * display.alpha_codes;
  if (kAlpha != kAlphaOpaque && code > 0) {
    // HDR10 has two bits of alpha. Dithered, they let as much of the desktop through as the game meant, and
    // the pixel's own light makes up for the rounding wherever it is never rounded to nothing.
    float rounded = round(code + dither_noise(pixel));
    if (code >= 1) light *= code / rounded;
    alpha = rounded / display.alpha_codes;
  }
  vec4 texel = vec4(light, alpha);
  if (kEncoding == kEncodingHdr10 || kEncoding == kEncodingSdr) {
    vec3 signal =
        kEncoding == kEncodingHdr10 ? pq_encode(light) : sdr_encode(kSdrTransfer, clamp(light, 0, 1));
    texel.rgb = min(signal + display.dither * dither_noise(pixel), display.peak_signal);
  }
  // Compositors take the signal to be premultiplied, not the light.
  if (kAlpha == kAlphaPremultiplied && (alpha > 0 || source_alpha(pixel) > 0)) texel.rgb *= alpha;
  if (kSwapRedBlue) texel = texel.bgra;
  if (kPacked) {
    uvec4 codes = uvec4(clamp(texel, 0, 1) * vec4(1023, 1023, 1023, 3) + 0.5);
    texel = unpackUnorm4x8(codes.r | codes.g << 10 | codes.b << 20 | codes.a << 30);
  }
  imageStore(target, ivec3(pixel - drawing.stored_origin, 0), texel);
}

// The target's light for an SDR colour that is not part of the picture.
vec3 overlay_light(vec3 signal) {
  return display.overlay_to_target * sdr_decode(kSdrTransfer, signal);
}

#endif
