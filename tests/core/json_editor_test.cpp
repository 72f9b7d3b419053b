#include "text/json_editor.hpp"

#include <gtest/gtest.h>

namespace triorder::test {
namespace {

const std::string odd_json =
    " { \"a\" : [ 1.50 , \"]\\\"\" ,{ } ],\n \"b\":1,\"\\u0062\" :{\"c\":null }, \"d\":[] } ";

TEST(JsonEditor, FindsValuesAndKeepsTheText) {
  JsonEditor json(odd_json);
  EXPECT_EQ(json.at(json.at(json.root(), "a"), 1), "\"]\\\"\"");
  EXPECT_EQ(json.size(json.at(json.at(json.root(), "a"), 2)), 0U);
  EXPECT_EQ(json.at(json.at(json.root(), "b"), "c"), "null");
  EXPECT_EQ(json.at(json.at(json.root(), "absent"), 3), "");
  EXPECT_EQ(json.finish(), odd_json);
}

TEST(JsonEditor, ChangesOnlyWhatItIsTold) {
  JsonEditor json(odd_json);
  const std::string_view a = json.at(json.root(), "a");
  json.erase(a, 1);
  json.set(json.at(a, 2), "e", "1");
  json.set(json.at(a, 2), "e", "2");
  EXPECT_EQ(json.append(json.at(json.root(), "d"), "true"), 0U);
  json.erase(json.root(), "b");
  EXPECT_EQ(json.finish(), " { \"a\" : [ 1.50 ,{\"e\":2} ], \"d\":[true] } ");
}

}  // namespace
}  // namespace triorder::test
