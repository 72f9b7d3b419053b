#include "gpu/queries.hpp"

#include <glad/gl.h>

#include "gpu/objects.hpp"
#include "gpu/stopwatch.hpp"

namespace triorder::app {
namespace {

std::uint64_t result_of(const GlObject& query) {
  GLuint64 value = 0;
  glGetQueryObjectui64v(query.id(), GL_QUERY_RESULT, &value);
  return value;
}

std::uint64_t count(GLenum counter, const std::function<void()>& draw) {
  const GlObject query(GlObject::Kind::query);
  glBeginQuery(counter, query.id());
  draw();
  glEndQuery(counter);
  const std::uint64_t value = result_of(query);
  check_opengl("counting");
  return value;
}

}  // namespace

const char* to_string(TimerMethod method) {
  if (method == TimerMethod::elapsed_query) return "elapsed query";
  return method == TimerMethod::fenced_timestamps ? "fenced timestamps" : "fenced CPU clock";
}

FrameTime time_drawing(TimerMethod method, const std::function<void()>& draw) {
  const GlObject start(GlObject::Kind::query);
  const GlObject end(GlObject::Kind::query);
  // The fence after the first timestamp makes a deferred renderer take it now, not along with the draw.
  if (method == TimerMethod::fenced_timestamps) glQueryCounter(start.id(), GL_TIMESTAMP);
  glFinish();
  const Stopwatch wall;
  if (method == TimerMethod::elapsed_query) glBeginQuery(GL_TIME_ELAPSED, end.id());
  draw();
  if (method == TimerMethod::elapsed_query) glEndQuery(GL_TIME_ELAPSED);
  if (method == TimerMethod::fenced_timestamps) glQueryCounter(end.id(), GL_TIMESTAMP);
  glFinish();
  FrameTime time{.wall_ms = wall.elapsed_ms()};
  time.timer_ms = time.wall_ms;
  if (method != TimerMethod::cpu_clock) {
    const std::uint64_t from = method == TimerMethod::fenced_timestamps ? result_of(start) : 0;
    time.timer_ms = static_cast<double>(result_of(end) - from) / 1e6;
  }
  check_opengl("timing a frame");
  return time;
}

std::uint64_t count_invocations(const std::function<void()>& draw) {
  return count(GL_VERTEX_SHADER_INVOCATIONS_ARB, draw);
}

std::uint64_t count_samples(const std::function<void()>& draw) {
  return count(GL_SAMPLES_PASSED, draw);
}

}  // namespace triorder::app
