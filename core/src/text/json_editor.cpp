#include "text/json_editor.hpp"

#include <algorithm>
#include <cassert>
#include <nlohmann/json.hpp>
#include <utility>

#include "text/text.hpp"

namespace triorder {
namespace {

constexpr std::string_view json_blanks = " \t\r\n";

// Where the value that begins at `i` ends.
std::size_t json_value_end(std::string_view text, std::size_t i) {
  if (text[i] != '"' && text[i] != '{' && text[i] != '[') return text.find_first_of(",]} \t\r\n", i);
  std::size_t depth = 0;
  do {
    if (text[i] == '"') {
      for (++i; text[i] != '"'; ++i) i += text[i] == '\\' ? 1 : 0;
    }
    if (text[i] == '{' || text[i] == '[') ++depth;
    if (text[i] == '}' || text[i] == ']') --depth;
    ++i;
  } while (depth != 0);
  return i;
}

std::string json_key(std::string_view quoted) {
  if (quoted.find('\\') == std::string_view::npos) return std::string(quoted.substr(1, quoted.size() - 2));
  return nlohmann::json::parse(to_utf8(quoted)).get<std::string>();
}

}  // namespace

JsonEditor::JsonEditor(std::string_view text) : text_(text) {
  const std::size_t begin = text.find('{');
  root_ = text.substr(begin, json_value_end(text, begin) - begin);
}

JsonEditor::Container& JsonEditor::open(std::string_view container) {
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): only the address is used.
  const auto [place, added] = opened_.try_emplace(
      container.starts_with('{') || container.starts_with('[') ? container.data() : nullptr);
  if (!added || place->first == nullptr) return place->second;
  const auto skip_blanks = [&](std::size_t i) { return container.find_first_not_of(json_blanks, i); };
  for (std::size_t start = 1; start < container.size() && skip_blanks(start) + 1 < container.size();) {
    Item& item = place->second.items.emplace_back();
    std::size_t begin = skip_blanks(start);
    if (container.starts_with('{')) {
      const std::size_t key_end = json_value_end(container, begin);
      item.key = json_key(container.substr(begin, key_end - begin));
      begin = skip_blanks(skip_blanks(key_end) + 1);
    }
    const std::size_t end = json_value_end(container, begin);
    item.before = container.substr(start, begin - start);
    item.value = container.substr(begin, end - begin);
    item.after = container.substr(end, skip_blanks(end) - end);
    start = skip_blanks(end) + 1;
  }
  return place->second;
}

JsonEditor::Item* JsonEditor::find(std::string_view object, std::string_view key) {
  std::vector<Item>& items = open(object).items;
  const auto found =
      std::find_if(items.rbegin(), items.rend(), [&](const Item& item) { return item.key == key; });
  return found == items.rend() ? nullptr : &*found;
}

std::string_view JsonEditor::at(std::string_view object, std::string_view key) {
  const Item* const item = find(object, key);
  return item == nullptr ? std::string_view() : item->value;
}

std::string_view JsonEditor::at(std::string_view list, std::size_t i) {
  const std::vector<Item>& items = open(list).items;
  return i < items.size() ? items[i].value : std::string_view();
}

void JsonEditor::set(std::string_view object, std::string_view key, std::string value) {
  assert(object.starts_with('{'));
  if (Item* const item = find(object, key)) {
    item->replacement = std::move(value);
    return;
  }
  auto& added = open(object).added;
  std::erase_if(added, [&](const auto& member) { return member.first == key; });
  added.emplace_back(key, std::move(value));
}

void JsonEditor::set(std::string_view list, std::size_t i, std::string value) {
  open(list).items.at(i).replacement = std::move(value);
}

std::size_t JsonEditor::append(std::string_view list, std::string value) {
  assert(list.starts_with('['));
  Container& container = open(list);
  container.added.emplace_back("", std::move(value));
  return container.items.size() + container.added.size() - 1;
}

void JsonEditor::erase(std::string_view object, std::string_view key) {
  for (Item& item : open(object).items) item.erased |= item.key == key;
}

void JsonEditor::erase(std::string_view list, std::size_t i) {
  open(list).items.at(i).erased = true;
}

void JsonEditor::write(std::string_view value, std::string& text) const {
  const auto found = opened_.find(value.data());  // NOLINT(bugprone-suspicious-stringview-data-usage)
  if (found == opened_.end() || (found->second.items.empty() && found->second.added.empty())) {
    text += value;
    return;
  }
  const auto& [items, added] = found->second;
  text += value.front();
  const char* comma = "";
  for (const Item& item : items) {
    if (item.erased) continue;
    (text += std::exchange(comma, ",")) += item.before;
    if (item.replacement) {
      text += *item.replacement;
    } else {
      write(item.value, text);
    }
    if (&item != &items.back()) text += item.after;
  }
  for (const auto& [key, addition] : added) {
    text += std::exchange(comma, ",");
    if (!key.empty()) ((text += '"') += key) += "\":";
    text += addition;
  }
  if (!items.empty()) text += items.back().after;
  text += value.back();
}

std::string JsonEditor::finish() const {
  const auto begin = static_cast<std::size_t>(root_.data() - text_.data());
  std::string text(text_.substr(0, begin));
  write(root_, text);
  return text += text_.substr(begin + root_.size());
}

}  // namespace triorder
