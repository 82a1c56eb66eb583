// A text table with a header row, separated by commas, semicolons, tabs, bars or blanks.
#pragma once

#include <map>

#include "arguments.hpp"
#include "text.hpp"

namespace example {

class TableRow {
 public:
  TableRow(const std::map<std::string, std::size_t>& columns, std::vector<std::string> cells)
      : columns_(columns), cells_(std::move(cells)) {
    if (cells_.size() != columns.size())
      throw std::invalid_argument("the row has " + std::to_string(cells_.size()) + " cells, but the header has " +
                                  std::to_string(columns.size()));
  }

  [[nodiscard]] const std::string& text(const std::string& column) const {
    const auto found = columns_.find(column);
    if (found == columns_.end()) throw std::invalid_argument("the header must name a column '" + column + "'");
    return cells_[found->second];
  }
  [[nodiscard]] int integer(const std::string& column) const { return to_integer(text(column)); }
  [[nodiscard]] double real(const std::string& column) const {
    if (text(column).find(',') != std::string::npos)
      throw std::invalid_argument(excerpt(text(column)) + " has a decimal comma: save the table with points");
    return teuksep::from_decimal<double>(text(column));
  }

 private:
  const std::map<std::string, std::size_t>& columns_;
  std::vector<std::string> cells_;
};

inline void for_each_row(std::string_view text, const std::string& name,
                         const std::function<void(const TableRow&)>& action) {
  const std::vector<Line> lines = lines_of(text, name);
  if (lines.size() < 2) throw std::invalid_argument(name + " must have a header and at least one row");
  const std::size_t first = lines[0].text.find_first_of(",;\t|");
  const char separator = first == std::string::npos ? ' ' : lines[0].text[first];
  std::map<std::string, std::size_t> columns;
  at_line(name, lines[0], [&] {
    for (const std::string& column : cells_of(lines[0].text, separator))
      if (!columns.emplace(column, columns.size()).second)
        throw std::invalid_argument("the header must name the column " + excerpt(column) + " only once");
  });
  for (std::size_t k = 1; k < lines.size(); ++k)
    at_line(name, lines[k], [&] { action(TableRow(columns, cells_of(lines[k].text, separator))); });
}

}  // namespace example
