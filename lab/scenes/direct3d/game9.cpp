// A Direct3D 9 game: game9 FRAMES.
#include <d3d9.h>

#include <stdlib.h>

#include "common.hpp"

namespace {

IDirect3DDevice9* device = nullptr;

struct Target {
  IDirect3DTexture9* read = nullptr;
  IDirect3DSurface9* drawn = nullptr;
};

void open_device() {
  D3DPRESENT_PARAMETERS parameters{};
  parameters.BackBufferFormat = D3DFMT_X8R8G8B8;
  parameters.SwapEffect = D3DSWAPEFFECT_DISCARD;
  parameters.hDeviceWindow = open_window("Direct3D 9");
  parameters.Windowed = TRUE;
  require(Direct3DCreate9(D3D_SDK_VERSION)
              ->CreateDevice(D3DADAPTER_DEFAULT, D3DDEVTYPE_HAL, parameters.hDeviceWindow,
                             D3DCREATE_HARDWARE_VERTEXPROCESSING, &parameters, &device));
  device->SetFVF(D3DFVF_XYZRHW | D3DFVF_TEX1);
  for (DWORD sampler = 0; sampler < 2; ++sampler) {
    device->SetSamplerState(sampler, D3DSAMP_MINFILTER, D3DTEXF_LINEAR);
    device->SetSamplerState(sampler, D3DSAMP_MAGFILTER, D3DTEXF_LINEAR);
    device->SetSamplerState(sampler, D3DSAMP_ADDRESSU, D3DTADDRESS_CLAMP);
    device->SetSamplerState(sampler, D3DSAMP_ADDRESSV, D3DTADDRESS_CLAMP);
  }
}

Target make_target(UINT width, UINT height) {
  Target target;
  require(device->CreateTexture(width, height, 1, D3DUSAGE_RENDERTARGET, D3DFMT_A16B16G16R16F,
                                D3DPOOL_DEFAULT, &target.read, nullptr));
  require(target.read->GetSurfaceLevel(0, &target.drawn));
  return target;
}

IDirect3DPixelShader9* make_pass(const char* entry) {
  IDirect3DPixelShader9* shader = nullptr;
  require(device->CreatePixelShader(
      static_cast<const DWORD*>(compile(entry, "ps_3_0", "DIRECT3D9")->GetBufferPointer()), &shader));
  return shader;
}

void draw(const Target& target, IDirect3DPixelShader9* pass, IDirect3DTexture9* scene = nullptr,
          IDirect3DTexture9* glow = nullptr) {
  D3DSURFACE_DESC size{};
  require(target.drawn->GetDesc(&size));
  // In Direct3D 9 a pixel's centre has whole coordinates.
  const float right = 2 * static_cast<float>(size.Width) - 0.5F;
  const float bottom = 2 * static_cast<float>(size.Height) - 0.5F;
  const float corners[3][6]{
      {-0.5F, -0.5F, 0, 1, 0, 0}, {right, -0.5F, 0, 1, 2, 0}, {-0.5F, bottom, 0, 1, 0, 2}};
  device->SetTexture(0, scene);
  device->SetTexture(1, glow);
  device->SetRenderTarget(0, target.drawn);
  device->SetPixelShader(pass);
  require(device->DrawPrimitiveUP(D3DPT_TRIANGLELIST, 1, corners, sizeof corners[0]));
}

}  // namespace

int main(int count, char** arguments) {
  if (count < 2) return 2;
  open_device();
  const Target scene = make_target(kWidth, kHeight);
  const Target glow = make_target(kWidth / 4, kHeight / 4);
  Target window;
  require(device->GetRenderTarget(0, &window.drawn));
  IDirect3DPixelShader9* const passes[] = {make_pass("draw_scene"), make_pass("draw_glow"),
                                           make_pass("draw_picture"), make_pass("draw_hud")};

  for (int frame = 0; frame < strtol(arguments[1], nullptr, 10); ++frame) {
    take_messages();
    const float values[4]{static_cast<float>(frame) / kFramesPerSecond, 1, 1};
    device->SetPixelShaderConstantF(0, values, 1);
    device->BeginScene();
    draw(scene, passes[0]);
    draw(glow, passes[1], scene.read);
    draw(window, passes[2], scene.read, glow.read);
    draw(window, passes[3]);
    device->EndScene();
    require(device->Present(nullptr, nullptr, nullptr, nullptr));
  }
  return 0;
}
