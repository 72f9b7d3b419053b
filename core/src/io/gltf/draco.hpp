// KHR_draco_mesh_compression: a primitive's accessors are filled from one stream.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "io/gltf/editor.hpp"

namespace triorder {

inline constexpr const char* draco_extension = "KHR_draco_mesh_compression";

/// Decodes each compressed accessor into a storage of its own, and gives it the count that the decoder gives.
void decode_draco_primitives(const nlohmann::json& root, GltfSource& source, const Task& task);

/// Puts the decoded accessors, as they have been edited, in the place of the streams, and takes the extension
/// out. It comes after all other edits.
void unpack_draco(const GltfSource& source, GltfEditor& editor);

}  // namespace triorder
