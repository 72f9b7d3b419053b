#include "gpu/timed_shader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <glad/gl.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <glm/gtc/type_ptr.hpp>
#include <utility>

#include "gpu/shader_outputs.hpp"
#include "text/text.hpp"
#include "triorder/error.hpp"

namespace triorder::app {
namespace {

constexpr const char* camera_uniform = "model_view_projection";
constexpr const char* load_uniform = "vertex_load";
constexpr GLint fed_locations = 3;

struct Variable {
  std::string name;  // An array's, without "[0]".
  GLuint index = 0;
  GLint count = 0;
  GLenum type = 0;
};

std::vector<Variable> active_variables(GLuint program, GLenum kind, PFNGLGETACTIVEUNIFORMPROC describe) {
  GLint count = 0;
  glGetProgramiv(program, kind, &count);
  std::vector<Variable> variables;
  for (GLuint i = 0; static_cast<GLint>(i) < count; ++i) {
    std::array<char, 1024> name{};
    Variable variable{.index = i};
    describe(program, i, name.size(), nullptr, &variable.count, &variable.type, name.data());
    variable.name = name.data();
    if (variable.name.ends_with("[0]")) variable.name.resize(variable.name.size() - 3);
    if (!variable.name.starts_with("gl_")) variables.push_back(variable);
  }
  return variables;
}

// Where a vertex holds what an input of this name seems to want.
GLint location_by_name(const std::string& name) {
  const auto has = [lower = to_lower(name)](const char* part) {
    return lower.find(part) != std::string::npos;
  };
  return has("norm")                                   ? 1
         : has("pos")                                  ? 0
         : has("uv") || (has("tex") && !has("vertex")) ? 2
         : has("vertex")                               ? 0
                                                       : -1;
}

int matrix_side(GLenum type) {
  return type == GL_FLOAT_MAT4 ? 4 : type == GL_FLOAT_MAT3 ? 3 : 0;
}

// Gives a matrix outside any block the identity. Returns false if the uniform has an initialiser.
bool feed_plain(GLuint program, const Variable& uniform) {
  const GLint location = glGetUniformLocation(program, uniform.name.c_str());
  std::array<float, 16> value{};
  if (location >= 0) glGetUniformfv(program, location, value.data());
  if (value != std::array<float, 16>{}) return false;
  if (uniform.type == GL_FLOAT_MAT4) {
    const std::vector<glm::mat4> identities(uniform.count, glm::mat4(1));
    glUniformMatrix4fv(location, uniform.count, GL_FALSE, glm::value_ptr(identities[0]));
  } else if (uniform.type == GL_FLOAT_MAT3) {
    const std::vector<glm::mat3> identities(uniform.count, glm::mat3(1));
    glUniformMatrix3fv(location, uniform.count, GL_FALSE, glm::value_ptr(identities[0]));
  }
  return true;
}

GLint property(GLuint program, const Variable& uniform, GLenum name) {
  GLint value = 0;
  glGetActiveUniformsiv(program, 1, &uniform.index, name, &value);
  return value;
}

void feed_member(GLuint program, const Variable& uniform, std::vector<std::byte>& block) {
  const std::size_t offset = property(program, uniform, GL_UNIFORM_OFFSET);
  const std::size_t array_stride = property(program, uniform, GL_UNIFORM_ARRAY_STRIDE);
  const std::size_t diagonal_stride = property(program, uniform, GL_UNIFORM_MATRIX_STRIDE) + sizeof(float);
  constexpr float one = 1;
  for (int element = 0; element < uniform.count; ++element) {
    for (int i = 0; i < matrix_side(uniform.type); ++i) {
      const std::size_t at = offset + element * array_stride + i * diagonal_stride;
      if (at + sizeof one <= block.size()) std::memcpy(&block[at], &one, sizeof one);
    }
  }
}

}  // namespace

TimedShader::TimedShader(const std::string& name, const std::string& vertex_source)
    : TimedShader(name, vertex_source, fragment_shader_for(vertex_source)) {}

TimedShader::TimedShader(const std::string& name, const std::string& vertex_source,
                         const OutputReader& reader)
    : name_(name), program_(name, vertex_source, reader.source) {
  note(reader.unread, "the driver may drop the work behind outputs that nothing reads");
  bind_inputs();
  feed_uniforms();
  check_opengl("preparing the vertex shader");
}

void TimedShader::note(const std::vector<std::string>& names, const char* what) {
  if (!names.empty()) notices_.push_back(fmt::format("{}: {}: {}", name_, what, fmt::join(names, ", ")));
}

// A location in the source takes precedence over these.
void TimedShader::bind_inputs() {
  const std::vector<Variable> inputs =
      active_variables(program_.id(), GL_ACTIVE_ATTRIBUTES, glGetActiveAttrib);
  std::array<bool, fed_locations> taken{};
  GLint spare = fed_locations;
  for (const Variable& input : inputs) {
    GLint location = location_by_name(input.name);
    if (location < 0 || std::exchange(taken[location], true)) {
      location = std::exchange(spare, spare + input.count * std::max(matrix_side(input.type), 1));
    }
    glBindAttribLocation(program_.id(), location, input.name.c_str());
  }
  program_.link(name_);
  std::vector<std::string> unfed;
  for (const Variable& input : inputs) {
    if (glGetAttribLocation(program_.id(), input.name.c_str()) >= fed_locations) unfed.push_back(input.name);
  }
  note(unfed, "these inputs are (0, 0, 0, 1) at every vertex");
}

void TimedShader::feed_uniforms() {
  const GLuint program = program_.id();
  program_.use();
  GLint block_count = 0;
  glGetProgramiv(program, GL_ACTIVE_UNIFORM_BLOCKS, &block_count);
  std::vector<std::vector<std::byte>> blocks(block_count);
  for (GLuint b = 0; b < blocks.size(); ++b) {
    GLint size = 0;
    glGetActiveUniformBlockiv(program, b, GL_UNIFORM_BLOCK_DATA_SIZE, &size);
    blocks[b].resize(size);
    glUniformBlockBinding(program, b, b);
  }

  bool has_camera = false;
  std::vector<std::string> identities;
  std::vector<std::string> zeros;
  for (const Variable& uniform : active_variables(program, GL_ACTIVE_UNIFORMS, glGetActiveUniform)) {
    const GLint block = property(program, uniform, GL_UNIFORM_BLOCK_INDEX);
    const bool camera = uniform.name == camera_uniform;
    if (block < 0 && (camera || uniform.name == load_uniform)) {
      if (uniform.type != (camera ? GL_FLOAT_MAT4 : GL_INT)) {
        throw Error(fmt::format("{}: the uniform {} must be declared as {}", name_, uniform.name,
                                camera ? "mat4" : "int"));
      }
      (camera ? has_camera : takes_vertex_load_) = true;
      continue;
    }
    if (block >= 0) feed_member(program, uniform, blocks[block]);
    if ((block >= 0 || feed_plain(program, uniform)) && uniform.name != "always_zero") {
      (matrix_side(uniform.type) != 0 ? identities : zeros).push_back(uniform.name);
    }
  }
  for (const std::vector<std::byte>& bytes : blocks) {
    fill_buffer(blocks_.emplace_back(GlObject::Kind::buffer), GL_UNIFORM_BUFFER, bytes);
  }
  note(identities, "these matrices are the identity");
  note(zeros, "these uniforms are zero, which may skip loops and branches");
  if (!has_camera)
    note({camera_uniform}, "the camera does not move, because this mat4 is not a plain uniform in use");
}

void TimedShader::use(unsigned vertex_load) const {
  program_.use();
  program_.set(load_uniform, static_cast<int>(vertex_load));
  for (GLuint b = 0; b < blocks_.size(); ++b) glBindBufferBase(GL_UNIFORM_BUFFER, b, blocks_[b].id());
}

void TimedShader::place(const glm::dmat4& model_view_projection) const {
  program_.set(camera_uniform, model_view_projection);
}

}  // namespace triorder::app
