// The command line of an example: flags with defaults, --help, and errors that end in a message.
#pragma once

#include <charconv>
#include <functional>
#include <iomanip>
#include <iostream>
#include <map>
#include <string>
#include <teuksep/core/decimal.hpp>
#include <vector>

namespace example {

/// Shortens untrusted text for a message.
inline std::string excerpt(std::string_view text) { return "'" + std::string(text.substr(0, 60)) + "'"; }

inline int to_integer(std::string_view text) {
  int value = 0;
  const std::string_view digits = text.substr(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (parsed.ec != std::errc() || parsed.ptr != digits.data() + digits.size())
    throw std::invalid_argument(excerpt(text) + " must be a whole number");
  return value;
}

struct Flag {
  std::string name;
  std::string fallback;  ///< "no" marks a switch, which takes no value
  std::string help;
  std::string older_name = {};  ///< which still works
};

struct Usage {
  std::string synopsis;
  std::size_t files = 0;
  std::vector<Flag> flags = {};
};

class Arguments {
 public:
  Arguments(const Usage& usage, const std::vector<std::string>& words) {
    for (const Flag& flag : usage.flags) {
      values_[flag.name] = flag.fallback;
      if (!flag.older_name.empty()) present_names_[flag.older_name] = flag.name;
    }
    const std::map<std::string, std::string> fallbacks = values_;
    for (std::size_t k = 0; k < words.size(); ++k) {
      if (!words[k].starts_with("--")) {
        files_.push_back(words[k]);
        continue;
      }
      const std::size_t equals = words[k].find('=');
      const std::string name = present_name(words[k].substr(0, equals));
      if (!values_.contains(name)) throw std::invalid_argument("there is no flag " + excerpt(name) + ": see --help");
      if (fallbacks.at(name) == "no" && equals != std::string::npos)
        throw std::invalid_argument(name + " takes no value");
      if (fallbacks.at(name) == "no")
        values_[name] = "yes";
      else if (equals != std::string::npos)
        values_[name] = words[k].substr(equals + 1);
      else if (++k < words.size())
        values_[name] = words[k];
      else
        throw std::invalid_argument(name + " needs a value");
    }
    if (files_.size() != usage.files)
      throw std::invalid_argument("expected " + std::to_string(usage.files) + " file names, but got " +
                                  std::to_string(files_.size()) + ": see --help");
  }

  [[nodiscard]] std::string present_name(const std::string& name) const {
    return present_names_.contains(name) ? present_names_.at(name) : name;
  }

  [[nodiscard]] const std::string& file(std::size_t index) const { return files_.at(index); }
  [[nodiscard]] const std::string& text(const std::string& name) const { return values_.at(name); }
  [[nodiscard]] bool has(const std::string& name) const { return !text(name).empty() && text(name) != "no"; }
  [[nodiscard]] int integer(const std::string& name) const { return parsed(name, text(name), to_integer); }

  [[nodiscard]] int integer(const std::string& name, int least, int most) const {
    const int value = integer(name);
    if (value < least || value > most)
      throw std::invalid_argument(name + " " + text(name) + " must lie between " + std::to_string(least) + " and " +
                                  std::to_string(most));
    return value;
  }

  template <teuksep::RealNumber Real = double>
  [[nodiscard]] Real real(const std::string& name) const {
    return parsed(name, text(name), teuksep::from_decimal<Real>);
  }

  /// Numbers between commas.
  template <teuksep::RealNumber Real = double>
  [[nodiscard]] std::vector<Real> reals(const std::string& name) const {
    std::vector<Real> list;
    std::istringstream in(text(name) + ",");
    for (std::string item; std::getline(in, item, ',');)
      list.push_back(parsed(name, item, teuksep::from_decimal<Real>));
    return list;
  }

  [[nodiscard]] const std::string& choice(const std::string& name, const std::vector<std::string>& choices) const {
    std::string known;
    for (const std::string& option : choices) {
      if (text(name) == option) return text(name);
      known += " " + option;
    }
    throw std::invalid_argument(name + " " + excerpt(text(name)) + " must be one of" + known);
  }

 private:
  template <class Value>
  static Value parsed(const std::string& name, const std::string& text, Value (&parse)(std::string_view)) {
    try {
      return parse(text);
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(name + ": " + error.what());
    }
  }

  std::map<std::string, std::string> values_, present_names_;
  std::vector<std::string> files_;
};

inline const Flag precision_flag{"--precision", "double", "double, dd (32 digits) or mp50", "--real"};

/// Calls body<Real>() with the precision that the flag names.
template <class Body>
void with_precision(const Arguments& arguments, const Body& body) {
  const std::string& name = arguments.choice(precision_flag.name, {"double", "dd", "mp50"});
  if (name == "double")
    body.template operator()<double>();
  else if (name == "dd")
    body.template operator()<teuksep::DoubleDouble>();
  else
    body.template operator()<boost::multiprecision::cpp_bin_float_50>();
}

/// The body of main().
inline int run(int argc, char** argv, const Usage& usage, const std::function<void(const Arguments&)>& body) {
  try {
    const std::vector<std::string> words(argv + 1, argv + argc);
    if (std::count(words.begin(), words.end(), "--help") + std::count(words.begin(), words.end(), "-h") > 0) {
      std::cout << "usage: " << usage.synopsis << "\n\n";
      for (const Flag& flag : usage.flags)
        std::cout << "  " << std::left << std::setw(16) << flag.name + ' ' << flag.help
                  << (flag.fallback.empty() || flag.fallback == "no" ? "" : " (default " + flag.fallback + ")") << '\n';
      return 0;
    }
    body(Arguments(usage, words));
    if (!std::cout.flush()) throw std::runtime_error("the output could not be written");
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
  }
}

}  // namespace example
