// Changing a few values in JSON, and keeping the rest of its text byte for byte.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace triorder {

/// A value is named by its stretch of the original text. An empty stretch stands for none.
class JsonEditor {
 public:
  /// `text` holds one object that is known to be well formed, and outlives the editor.
  explicit JsonEditor(std::string_view text);

  std::string_view root() const { return root_; }

  /// None if there is no such member or item. Of two members with one key, the last counts.
  std::string_view at(std::string_view object, std::string_view key);
  std::string_view at(std::string_view list, std::size_t i);
  std::size_t size(std::string_view container) { return open(container).items.size(); }

  /// Replaces or adds a member. `value` is JSON text.
  void set(std::string_view object, std::string_view key, std::string value);
  void set(std::string_view list, std::size_t i, std::string value);

  /// Returns the new item's number.
  std::size_t append(std::string_view list, std::string value);

  /// The other items keep their numbers for this editor.
  void erase(std::string_view object, std::string_view key);
  void erase(std::string_view list, std::size_t i);

  std::string finish() const;

 private:
  struct Item {
    std::string key;
    std::string_view before;  // From the comma or bracket to the value.
    std::string_view value;
    std::string_view after;  // Up to the next one.
    std::optional<std::string> replacement;
    bool erased = false;
  };
  struct Container {
    std::vector<Item> items;
    std::vector<std::pair<std::string, std::string>> added;  // Keys and values.
  };

  Container& open(std::string_view container);
  Item* find(std::string_view object, std::string_view key);
  void write(std::string_view value, std::string& text) const;

  std::string_view text_;
  std::string_view root_;
  std::map<const char*, Container> opened_;  // By their first character.
};

}  // namespace triorder
