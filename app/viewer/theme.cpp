#include <array>
#include <cmath>
#include <string>

#include "system/desktop.hpp"
#include "viewer/widgets.hpp"

namespace triorder::app {
namespace {

constexpr float font_pixels = 15;

void load_font(float scale) {
  // Latin with its extensions, Greek, Cyrillic, and punctuation.
  static constexpr std::array<ImWchar, 9> ranges{0x20,   0x24f,  0x370,  0x52f, 0x1e00,
                                                 0x1eff, 0x2010, 0x2027, 0};
  ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
  fonts.Clear();
  ImFontConfig config;
  config.SizePixels = std::round(font_pixels * scale);
  // ImGui reads the font for as long as it is in use.
  static std::string font = system_font();
  config.FontDataOwnedByAtlas = false;
  if (font.empty() || fonts.AddFontFromMemoryTTF(font.data(), static_cast<int>(font.size()),
                                                 config.SizePixels, &config, ranges.data()) == nullptr) {
    config.FontDataOwnedByAtlas = true;
    fonts.AddFontDefault(&config);
  }
}

}  // namespace

void set_theme(float scale, float pixel_ratio) {
  load_font(scale);
  ImGui::GetIO().FontGlobalScale = 1 / pixel_ratio;
  ImGuiStyle style;
  ImGui::StyleColorsDark(&style);
  style.WindowPadding = {10, 8};
  style.FramePadding = {8, 4};
  style.ItemSpacing = {8, 6};
  style.CellPadding = {4, 3};
  style.WindowBorderSize = 0;
  style.ScrollbarSize = 11;
  style.FrameRounding = style.GrabRounding = style.PopupRounding = style.TabRounding = 3;
  const auto paint = [&](Color color, std::initializer_list<ImGuiCol> parts) {
    for (const ImGuiCol part : parts) style.Colors[part] = ImGui::ColorConvertU32ToFloat4(to_imgui(color));
  };
  paint(text_color, {ImGuiCol_Text});
  paint(muted_color, {ImGuiCol_TextDisabled});
  paint({33, 36, 43}, {ImGuiCol_WindowBg, ImGuiCol_ScrollbarBg, ImGuiCol_TableHeaderBg});
  paint({41, 45, 54}, {ImGuiCol_PopupBg, ImGuiCol_Tab});
  paint({52, 57, 68}, {ImGuiCol_FrameBg, ImGuiCol_Button, ImGuiCol_TitleBg, ImGuiCol_TitleBgActive});
  paint(rule_color,
        {ImGuiCol_Border, ImGuiCol_Separator, ImGuiCol_TableBorderLight, ImGuiCol_TableBorderStrong});
  paint({68, 76, 92}, {ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive, ImGuiCol_ButtonHovered,
                       ImGuiCol_HeaderHovered, ImGuiCol_TabHovered, ImGuiCol_ScrollbarGrab});
  paint({45, 76, 118}, {ImGuiCol_Header, ImGuiCol_HeaderActive, ImGuiCol_ButtonActive, ImGuiCol_TabActive});
  paint({66, 128, 204}, {ImGuiCol_SliderGrab, ImGuiCol_PlotHistogram});
  paint(accent_color, {ImGuiCol_CheckMark, ImGuiCol_SliderGrabActive});
  paint({0, 0, 0, 130}, {ImGuiCol_ModalWindowDimBg});
  style.ScaleAllSizes(scale / pixel_ratio);
  ImGui::GetStyle() = style;
}

}  // namespace triorder::app
