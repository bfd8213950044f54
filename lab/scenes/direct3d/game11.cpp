// A Direct3D 11 game: game11 FRAMES [reuse]. As in the big engines, its scene is typeless, and larger than
// the part that is drawn. With `reuse`, something else is drawn there before the frame ends.
#include <d3d11.h>

#include <stdlib.h>

#include "common.hpp"

namespace {

constexpr UINT kPaddedWidth = 512;
constexpr UINT kPaddedHeight = 320;

IDXGISwapChain* swapchain = nullptr;
ID3D11Device* device = nullptr;
ID3D11DeviceContext* context = nullptr;

struct Target {
  UINT width, height;
  ID3D11RenderTargetView* drawn = nullptr;
  ID3D11ShaderResourceView* read = nullptr;
};

void open_device() {
  DXGI_SWAP_CHAIN_DESC description{};
  description.BufferDesc.Format = DXGI_FORMAT_R8G8B8A8_UNORM;
  description.SampleDesc.Count = 1;
  description.BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT;
  description.BufferCount = 2;
  description.OutputWindow = open_window("Direct3D 11");
  description.Windowed = TRUE;
  description.SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD;
  require(D3D11CreateDeviceAndSwapChain(nullptr, D3D_DRIVER_TYPE_HARDWARE, nullptr, 0, nullptr, 0,
                                        D3D11_SDK_VERSION, &description, &swapchain, &device, nullptr,
                                        &context));
}

Target make_target(Target target, UINT width, UINT height, DXGI_FORMAT stored, DXGI_FORMAT viewed) {
  const D3D11_TEXTURE2D_DESC description{width,
                                         height,
                                         1,
                                         1,
                                         stored,
                                         {1, 0},
                                         D3D11_USAGE_DEFAULT,
                                         D3D11_BIND_RENDER_TARGET | D3D11_BIND_SHADER_RESOURCE,
                                         0,
                                         0};
  ID3D11Texture2D* texture = nullptr;
  require(device->CreateTexture2D(&description, nullptr, &texture));
  const D3D11_RENDER_TARGET_VIEW_DESC drawn{viewed, D3D11_RTV_DIMENSION_TEXTURE2D, {}};
  D3D11_SHADER_RESOURCE_VIEW_DESC read{viewed, D3D11_SRV_DIMENSION_TEXTURE2D, {}};
  read.Texture2D.MipLevels = 1;
  require(device->CreateRenderTargetView(texture, &drawn, &target.drawn));
  require(device->CreateShaderResourceView(texture, &read, &target.read));
  return target;
}

Target window_target() {
  Target target{kWidth, kHeight};
  ID3D11Texture2D* buffer = nullptr;
  require(swapchain->GetBuffer(0, __uuidof(ID3D11Texture2D), reinterpret_cast<void**>(&buffer)));
  require(device->CreateRenderTargetView(buffer, nullptr, &target.drawn));
  return target;
}

ID3D11PixelShader* make_pass(const char* entry) {
  ID3DBlob* code = compile(entry, "ps_4_0", "DIRECT3D11");
  ID3D11PixelShader* shader = nullptr;
  require(device->CreatePixelShader(code->GetBufferPointer(), code->GetBufferSize(), nullptr, &shader));
  return shader;
}

/// Returns the buffer for the shaders' numbers.
ID3D11Buffer* set_lasting_state() {
  ID3DBlob* code = compile("corner", "vs_4_0", "DIRECT3D11");
  ID3D11VertexShader* corner = nullptr;
  require(device->CreateVertexShader(code->GetBufferPointer(), code->GetBufferSize(), nullptr, &corner));
  const D3D11_BUFFER_DESC description{
      4 * sizeof(float), D3D11_USAGE_DEFAULT, D3D11_BIND_CONSTANT_BUFFER, 0, 0, 0};
  ID3D11Buffer* numbers = nullptr;
  require(device->CreateBuffer(&description, nullptr, &numbers));
  context->VSSetShader(corner, nullptr, 0);
  context->PSSetConstantBuffers(0, 1, &numbers);
  context->IASetPrimitiveTopology(D3D11_PRIMITIVE_TOPOLOGY_TRIANGLELIST);
  return numbers;
}

void draw(const Target& target, ID3D11PixelShader* pass, ID3D11ShaderResourceView* scene = nullptr,
          ID3D11ShaderResourceView* glow = nullptr) {
  ID3D11ShaderResourceView* const read[] = {scene, glow};
  const D3D11_VIEWPORT viewport{0, 0, static_cast<float>(target.width), static_cast<float>(target.height),
                                0, 1};
  context->OMSetRenderTargets(1, &target.drawn, nullptr);
  context->RSSetViewports(1, &viewport);
  context->PSSetShaderResources(0, 2, read);
  context->PSSetShader(pass, nullptr, 0);
  context->Draw(3, 0);
}

}  // namespace

int main(int count, char** arguments) {
  if (count < 2) return 2;
  open_device();
  const Target scene = make_target({kWidth, kHeight}, kPaddedWidth, kPaddedHeight,
                                   DXGI_FORMAT_R16G16B16A16_TYPELESS, DXGI_FORMAT_R16G16B16A16_FLOAT);
  const Target glow = make_target({kWidth / 4, kHeight / 4}, kWidth / 4, kHeight / 4,
                                  DXGI_FORMAT_R11G11B10_FLOAT, DXGI_FORMAT_R11G11B10_FLOAT);
  const Target window = window_target();
  ID3D11PixelShader* const passes[] = {make_pass("draw_scene"), make_pass("draw_glow"),
                                       make_pass("draw_picture"), make_pass("draw_hud")};
  ID3D11Buffer* numbers = set_lasting_state();

  constexpr float kBlack[4]{};
  for (int frame = 0; frame < strtol(arguments[1], nullptr, 10); ++frame) {
    take_messages();
    const float values[4]{static_cast<float>(frame) / kFramesPerSecond, float{kWidth} / kPaddedWidth,
                          float{kHeight} / kPaddedHeight};
    context->UpdateSubresource(numbers, 0, nullptr, values, 0, 0);
    context->ClearRenderTargetView(scene.drawn, kBlack);
    draw(scene, passes[0]);
    draw(glow, passes[1], scene.read);
    draw(window, passes[2], scene.read, glow.read);
    if (count > 2) {
      context->ClearRenderTargetView(scene.drawn, kBlack);
      draw(scene, passes[3]);
    }
    draw(window, passes[3]);
    require(swapchain->Present(1, 0));
  }
  return 0;
}
