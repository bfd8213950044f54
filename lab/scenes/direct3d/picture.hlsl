// The passes of both Direct3D programs: a float scene with two lamps of 1 to 3, bloom, a tone curve and a HUD.
// They lie where the lamps and the text of the Godot project do.
#ifdef DIRECT3D9
sampler2D scene : register(s0);
sampler2D glow : register(s1);
float4 numbers : register(c0);
#define READ(image, at) tex2D(image, at).rgb
#define PIXEL(name) float4 name(float2 at : TEXCOORD0) : COLOR
#else
Texture2D scene : register(t0);
Texture2D glow : register(t1);
SamplerState smooth : register(s0);
cbuffer Numbers : register(b0) { float4 numbers; };
#define READ(image, at) image.Sample(smooth, at).rgb
#define PIXEL(name) float4 name(float4 position : SV_Position, float2 at : TEXCOORD0) : SV_Target

void corner(uint index : SV_VertexID, out float4 position : SV_Position, out float2 at : TEXCOORD0) {
  at = float2(index & 1, index >> 1) * 2;
  position = float4(at.x * 2 - 1, 1 - at.y * 2, 0, 1);
}
#endif

// numbers.x is the time in seconds, and numbers.yz the share of the scene's image that is drawn.

float disc(float2 at, float2 centre, float radius) {
  return saturate((radius - length((at - centre) * float2(16.0 / 9, 1))) * 270);
}

PIXEL(draw_scene) {
  float ahead = 0.25 / max(at.y - 0.45, 0.01);
  float2 ground = float2((at.x - 0.5) * ahead * 6 + numbers.x, ahead * 3);
  float tiles = 0.6 + 0.4 * sin(ground.x * 3) * sin(ground.y * 3);
  float3 below = float3(0.9, 0.6, 0.35) * tiles * (at.y - 0.45) * (1.6 - 2 * abs(at.x - 0.5));
  float3 above = float3(0.02, 0.03, 0.07) * (1 + 8 * at.y);
  float3 light = lerp(above, below, step(0.5, at.y));
  light = lerp(light, float3(3, 1, 0.2), disc(at, float2(0.5 + 0.4 * sin(numbers.x), 0.85), 0.03));
  light = lerp(light, float3(2, 2, 2), disc(at, float2(0.35, 0.3), 0.05));
  light = lerp(light, float3(6, 6, 6), disc(at, float2(0.65, 0.3), 0.05));
  return float4(light, 1);
}

float3 bright(float2 at) {
  return max(READ(scene, saturate(at) * numbers.yz) - 1, 0);
}

PIXEL(draw_glow) {
  float2 across = float2(0.012, 0);
  float2 down = float2(0, 0.021);
  float3 sum = 2 * bright(at) + bright(at + across) + bright(at - across) + bright(at + down) + bright(at - down);
  return float4(sum / 6, 1);
}

PIXEL(draw_picture) {
  float3 light = READ(scene, at * numbers.yz) + 0.05 * READ(glow, at);
  // Reinhard's curve, with white at 1.5.
  float3 shown = light * (1 + light / 2.25) / (1 + light);
  return float4(pow(saturate(shown), 1 / 2.2), 1);
}

float box(float2 at, float2 low, float2 high) {
  float2 inside = step(low, at) * step(at, high);
  return inside.x * inside.y;
}

// Strokes like those of text, and a bar that the moving light passes behind.
PIXEL(draw_hud) {
  float strokes = box(at, float2(0.03, 0.04), float2(0.25, 0.11)) * step(0.5, frac(at.x * 60));
  clip(strokes + box(at, float2(0.3, 0.84), float2(0.7, 0.86)) - 0.5);
  return float4(1, 1, 1, 1);
}
