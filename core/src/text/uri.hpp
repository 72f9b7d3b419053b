// The URIs by which a glTF file names its data (RFC 3986 and RFC 2397).
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "text/paths.hpp"

namespace triorder {

bool is_data_uri(std::string_view uri);

/// Throws Error unless the data is sound base64.
std::string decode_data_uri(std::string_view uri);

/// The base64 that follows a data URI's comma.
std::string encode_base64(std::string_view bytes);

/// The file that a URI names, from `folder` if it is relative. Nothing if it has a scheme or a host.
std::optional<std::filesystem::path> resolve_uri(std::string_view uri, const std::filesystem::path& folder);

/// A relative path as a URI. It needs no escapes in JSON.
std::string path_to_uri(const std::filesystem::path& path);

/// Whether `path` lies in or below `folder`, once links are followed.
bool lies_within(const std::filesystem::path& path, const std::filesystem::path& folder);

}  // namespace triorder
