// Lines of a text file, however it was saved: with a byte-order mark, any line ends, or blank rows.
#pragma once

#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

namespace example {

struct Line {
  std::size_t number;
  std::string text;
};

inline std::string read_file(const std::filesystem::path& path) {
  constexpr std::uintmax_t largest = 1U << 30U;
  if (std::filesystem::is_regular_file(path) && std::filesystem::file_size(path) > largest)
    throw std::invalid_argument(path.string() + " must be smaller than 1 GiB");
  const std::ifstream in(path, std::ios::binary);
  if (!in || std::filesystem::is_directory(path)) throw std::invalid_argument(path.string() + " cannot be read");
  std::ostringstream text;
  text << in.rdbuf();
  return text.str();
}

/// Leaves out comments, from # to the end of the line, and lines that hold only separators.
inline std::vector<Line> lines_of(std::string_view text, const std::string& name) {
  if (text.find('\0') != std::string_view::npos)
    throw std::invalid_argument(name + " is UTF-16 or binary: save it as UTF-8 text");
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  std::vector<Line> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    const std::string_view line = text.substr(0, end).substr(0, text.substr(0, end).find('#'));
    if (line.find_first_not_of(" \t,;|\"") != std::string_view::npos) lines.push_back({number, std::string(line)});
    text.remove_prefix(std::min(text.size(), end + (text.substr(end).starts_with("\r\n") ? 2 : 1)));
  }
  return lines;
}

/// The cells of a line, without surrounding blanks and quotes. The separator ' ' stands for any run of blanks.
inline std::vector<std::string> cells_of(const std::string& line, char separator) {
  std::vector<std::string> cells;
  std::istringstream in(line);
  for (std::string cell; separator == ' ' ? in >> cell : std::getline(in, cell, separator);) {
    cell.erase(cell.find_last_not_of(" \t") + 1);
    cell.erase(0, cell.find_first_not_of(" \t"));
    cells.push_back(cell.size() >= 2 && cell.front() == '"' && cell.back() == '"' ? cell.substr(1, cell.size() - 2)
                                                                                  : cell);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Runs the action, and adds the place to what it refuses.
template <class Action>
void at_line(const std::string& name, const Line& line, const Action& action) {
  try {
    action();
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(name + ", line " + std::to_string(line.number) + ": " + error.what());
  }
}

/// Writes numbers as CSV, and throws if the file cannot take them.
class TableWriter {
 public:
  TableWriter(const std::filesystem::path& path, const std::string& header) : path_(path), out_(path) {
    out_.precision(17);
    out_ << header;
    row({});
  }

  void row(const std::vector<double>& cells) {
    for (std::size_t k = 0; k < cells.size(); ++k) out_ << (k == 0 ? "" : ",") << cells[k];
    if (!(out_ << std::endl)) throw std::runtime_error(path_.string() + " cannot be written");
  }

 private:
  std::filesystem::path path_;
  std::ofstream out_;
};

}  // namespace example
