// A Direct3D 11 program for Windows. It shows a still picture, and resizes its buffers once on the way.
#include <d3d11.h>
#include <windows.h>

namespace {

constexpr UINT kWidth = 320;
constexpr UINT kHeight = 200;
constexpr int kFrames = 30;
constexpr int kResizeFrame = 5;

UINT pixels[kHeight][kWidth];

void require(HRESULT result) {
  if (FAILED(result)) ExitProcess(1);
}

}  // namespace

int main() {
  for (UINT y = 0; y < kHeight; ++y) {
    for (UINT x = 0; x < kWidth; ++x) {
      const UINT level = x * 255 / (kWidth - 1);
      pixels[y][x] = 0xff000000 | level | level << 8 | (level * y / kHeight) << 16;
    }
  }

  DXGI_SWAP_CHAIN_DESC description{};
  description.BufferDesc.Format = DXGI_FORMAT_R8G8B8A8_UNORM;
  description.SampleDesc.Count = 1;
  description.BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT;
  description.BufferCount = 2;
  description.OutputWindow = CreateWindowA("STATIC", "Direct3D 11", WS_POPUP | WS_VISIBLE, 0, 0, kWidth,
                                           kHeight, nullptr, nullptr, nullptr, nullptr);
  description.Windowed = TRUE;
  description.SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD;
  IDXGISwapChain* swapchain = nullptr;
  ID3D11Device* device = nullptr;
  ID3D11DeviceContext* context = nullptr;
  require(D3D11CreateDeviceAndSwapChain(nullptr, D3D_DRIVER_TYPE_HARDWARE, nullptr, 0, nullptr, 0,
                                        D3D11_SDK_VERSION, &description, &swapchain, &device, nullptr,
                                        &context));

  for (int frame = 0; frame < kFrames; ++frame) {
    for (MSG message; PeekMessageA(&message, nullptr, 0, 0, PM_REMOVE);) DispatchMessageA(&message);
    if (frame == kResizeFrame) require(swapchain->ResizeBuffers(3, kWidth, kHeight, DXGI_FORMAT_UNKNOWN, 0));
    ID3D11Texture2D* buffer = nullptr;
    require(swapchain->GetBuffer(0, __uuidof(ID3D11Texture2D), reinterpret_cast<void**>(&buffer)));
    context->UpdateSubresource(buffer, 0, nullptr, pixels, sizeof pixels[0], 0);
    buffer->Release();
    require(swapchain->Present(1, 0));
  }
  swapchain->Release();
  context->Release();
  device->Release();
  return 0;
}
