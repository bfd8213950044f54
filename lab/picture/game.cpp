// A small OpenGL game, to be run through Zink. It draws a scene into a render target, tone maps that to the
// window, and draws a HUD over it. The camera pans for the first frames, and then rests.
//
//   game FOLDER WIDTH HEIGHT FORMAT SCALE PANNING_FRAMES COPIES_FRAME
//
// FOLDER has scene.raw and hud.raw, as RGBA floats of the window's size, and the fragment shaders scene.frag
// and finish.frag. FORMAT is the render target's, as an OpenGL number, and SCALE its size beside the
// window's. With COPIES_FRAME, the finished frame goes through a float image of its own.
#include <GLES3/gl3.h>
#include <SDL.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

constexpr int kPixelsAFrame = 5;
constexpr Uint32 kFrameMilliseconds = 33;

struct Target {
  GLuint texture = 0;
  GLuint framebuffer = 0;
  int width = 0;
  int height = 0;
};

std::string contents_of(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  return {std::istreambuf_iterator<char>(file), {}};
}

GLuint make_texture(GLenum format, int width, int height) {
  GLuint texture = 0;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexStorage2D(GL_TEXTURE_2D, 1, format, width, height);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  return texture;
}

GLuint load_picture(const std::string& path, int width, int height) {
  const std::string floats = contents_of(path);
  if (floats.size() != 4 * sizeof(float) * width * height)
    throw std::runtime_error(path + " has another size");
  const GLuint texture = make_texture(GL_RGBA16F, width, height);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, width, height, GL_RGBA, GL_FLOAT, floats.data());
  return texture;
}

Target make_target(GLenum format, int width, int height) {
  Target target{.texture = make_texture(format, width, height), .width = width, .height = height};
  glGenFramebuffers(1, &target.framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target.texture, 0);
  return target;
}

/// `fragment` defines `vec4 colour_of(vec4 texel)`, and may use `place`.
GLuint make_program(const std::string& fragment) {
  const std::string version = "#version 300 es\nprecision highp float;\n";
  const std::vector<std::pair<GLenum, std::string>> sources{
      {GL_VERTEX_SHADER, version + "out vec2 place; void main() { place = 2.0 * vec2(gl_VertexID & 1, "
                                   "gl_VertexID >> 1); gl_Position = vec4(2.0 * place - 1.0, 0, 1); }"},
      {GL_FRAGMENT_SHADER,
       version +
           "in vec2 place; out vec4 colour; uniform highp sampler2D picture; "
           "uniform float pan;\n" +
           fragment + "void main() { colour = colour_of(texture(picture, place + vec2(pan, 0))); }"}};
  const GLuint program = glCreateProgram();
  for (const auto& [stage, source] : sources) {
    const GLuint shader = glCreateShader(stage);
    const char* text = source.c_str();
    glShaderSource(shader, 1, &text, nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
  }
  glLinkProgram(program);
  GLint linked = 0;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (!linked) throw std::runtime_error("this shader does not compile: " + fragment);
  return program;
}

void draw(const Target& target, GLuint program, GLuint texture, float pan = 0) {
  glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer);
  glViewport(0, 0, target.width, target.height);
  glUseProgram(program);
  glUniform1f(glGetUniformLocation(program, "pan"), pan);
  glBindTexture(GL_TEXTURE_2D, texture);
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

SDL_Window* open_window(int width, int height) {
  SDL_Init(SDL_INIT_VIDEO);
  SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, SDL_GL_CONTEXT_PROFILE_ES);
  SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, 3);
  SDL_GL_SetAttribute(SDL_GL_RED_SIZE, 8);
  SDL_Window* window =
      SDL_CreateWindow("game", 0, 0, width, height, SDL_WINDOW_OPENGL | SDL_WINDOW_BORDERLESS);
  if (!window || !SDL_GL_CreateContext(window)) throw std::runtime_error(SDL_GetError());
  SDL_GL_SetSwapInterval(0);
  return window;
}

void play(const std::vector<std::string>& words) {
  const std::string& folder = words.at(1);
  const int width = std::stoi(words.at(2)), height = std::stoi(words.at(3));
  const double scale = std::stod(words.at(5));
  SDL_Window* window = open_window(width, height);
  const GLuint world = load_picture(folder + "/scene.raw", width, height);
  const GLuint hud = load_picture(folder + "/hud.raw", width, height);
  const GLuint light = make_program(contents_of(folder + "/scene.frag"));
  const GLuint finish = make_program(contents_of(folder + "/finish.frag"));
  const GLuint copy = make_program("vec4 colour_of(vec4 texel) { return texel; }");
  const Target scene = make_target(std::stoul(words.at(4), nullptr, 0), static_cast<int>(width * scale),
                                   static_cast<int>(height * scale));
  const Target screen{.width = width, .height = height};
  const Target finished = words.at(7) == "1" ? make_target(GL_RGBA16F, width, height) : screen;
  glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);

  for (int left = std::stoi(words.at(6)); !SDL_QuitRequested(); left = std::max(left - 1, 0)) {
    draw(scene, light, world, static_cast<float>(kPixelsAFrame * left) / static_cast<float>(width));
    draw(finished, finish, scene.texture);
    glEnable(GL_BLEND);
    draw(finished, copy, hud);
    glDisable(GL_BLEND);
    if (finished.texture) draw(screen, copy, finished.texture);
    SDL_GL_SwapWindow(window);
    SDL_Delay(kFrameMilliseconds);
  }
}

}  // namespace

int main(int count, char** words) {
  try {
    play({words, words + count});
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "game: %s\n", failure.what());
    return 1;
  }
}
