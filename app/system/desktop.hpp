// What the viewer takes from the user's system.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace triorder::app {

/// The bytes of a TrueType font for the interface. Empty if there is none.
std::string system_font();

/// Where programs keep this user's settings. Empty if there is no such place.
std::filesystem::path settings_folder();

/// Empty if the system names none.
std::filesystem::path home_folder();

/// The roots of the drives, such as C:\. Empty where all files are in one tree.
std::vector<std::filesystem::path> drives();

}  // namespace triorder::app
