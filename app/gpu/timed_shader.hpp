// The vertex shader of timed frames, the built-in one or a user's, with a value for everything it reads.
#pragma once

#include <string>
#include <vector>

#include "gpu/objects.hpp"

namespace triorder::app {

struct OutputReader;

class TimedShader {
 public:
  /// Throws Error, with the compiler's messages, if the source is faulty.
  TimedShader(const std::string& name, const std::string& vertex_source);

  /// What makes the shader unlike the one that the user means to time.
  const std::vector<std::string>& notices() const { return notices_; }
  bool takes_vertex_load() const { return takes_vertex_load_; }

  void use(unsigned vertex_load) const;
  void place(const glm::dmat4& model_view_projection) const;

 private:
  TimedShader(const std::string& name, const std::string& vertex_source, const OutputReader& reader);

  void bind_inputs();
  void feed_uniforms();
  void note(const std::vector<std::string>& names, const char* what);

  std::string name_;
  std::vector<std::string> notices_;
  Program program_;
  std::vector<GlObject> blocks_;  ///< A buffer for each uniform block, bound to the point of its number.
  bool takes_vertex_load_ = false;
};

}  // namespace triorder::app
