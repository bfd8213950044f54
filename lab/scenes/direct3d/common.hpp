// What the two Direct3D programs share. They read picture.hlsl from the current folder.
#pragma once

#include <d3dcompiler.h>
#include <windows.h>

#include <stdio.h>

constexpr UINT kWidth = 480;
constexpr UINT kHeight = 270;
constexpr float kFramesPerSecond = 30;

inline void require(HRESULT result) {
  if (SUCCEEDED(result)) return;
  fprintf(stderr, "a Direct3D call failed with %lx\n", result);
  ExitProcess(1);
}

inline HWND open_window(const char* title) {
  return CreateWindowA("STATIC", title, WS_POPUP | WS_VISIBLE, 0, 0, kWidth, kHeight, nullptr, nullptr,
                       nullptr, nullptr);
}

inline void take_messages() {
  for (MSG message; PeekMessageA(&message, nullptr, 0, 0, PM_REMOVE);) DispatchMessageA(&message);
}

inline ID3DBlob* compile(const char* entry, const char* profile, const char* macro) {
  const D3D_SHADER_MACRO macros[] = {{macro, "1"}, {}};
  ID3DBlob* code = nullptr;
  ID3DBlob* errors = nullptr;
  const HRESULT result =
      D3DCompileFromFile(L"picture.hlsl", macros, nullptr, entry, profile, 0, 0, &code, &errors);
  if (errors) fputs(static_cast<const char*>(errors->GetBufferPointer()), stderr);
  require(result);
  return code;
}
