// What is allowed in a file of inputs, but is probably a mistake. Each finding is a warning, since such files open.
#pragma once

#include <map>
#include <set>

#include "teuksep/core/warning.hpp"
#include "teuksep/io/layout_names.hpp"
#include "teuksep/io/mode_list.hpp"

namespace teuksep::detail::h5 {

/// "h_nmb" as the tensor "h" and the legs {"mb", "n"}, sorted. No legs for any other kind of name.
inline std::pair<std::string, std::vector<std::string>> as_component(const std::string& name) {
  const std::size_t mark = name.rfind('_');
  std::vector<std::string> legs;
  for (const char c : mark == std::string::npos ? "" : name.substr(mark + 1)) {
    if (c == 'b' && !legs.empty() && legs.back() == "m")
      legs.back() += c;
    else if (c == 'l' || c == 'n' || c == 'm')
      legs.emplace_back(1, c);
    else
      return {};
  }
  std::sort(legs.begin(), legs.end());
  return {name.substr(0, mark), legs};
}

/// The conjugate of a component in a real tensor; any other field is its own.
inline std::string conjugate_name(const std::string& name) {
  auto [stem, legs] = as_component(name);
  if (legs.empty()) return name;
  stem += '_';
  for (const std::string leg : {"l", "n", "m", "mb"})
    for (const std::string& own : legs)
      if (leg == (own == "m" ? "mb" : own == "mb" ? "m" : own)) stem += leg;
  return stem;
}

class Inspection {
 public:
  Inspection(const WarningHandler& handler, int version) : handler_(handler), version_(version) {}

  /// What cannot be read is left to the reader, which says why.
  void of_file(const Object& file) const {
    if (!handler_) return;
    for (const std::string& name : file.attributes())
      unless_broken([&] { check_name(file, name, is_listed(root_names(version_), name), false); });
    for (const std::string& name : file.members()) unless_broken([&] { check_member(file, name); });
    unless_broken([&] {
      const Object all = file["fields"];
      for (const std::string& name : all.attributes()) check_name(all, name, false, false);
      for (const std::string& name : all.members()) unless_broken([&] { check_field(all, name); });
    });
  }

 private:
  static void unless_broken(const std::function<void()>& check) {
    try {
      check();
    } catch (const io::FileError&) {  // NOLINT(bugprone-empty-catch)
    }
  }

  template <class... Parts>
  void say(const Object& x, const Parts&... parts) const {
    warn(handler_, x.place(), ' ', parts...);
  }

  /// A file may hold the user's own notes, so outside a field only a name like one of ours is reported.
  void check_name(const Object& owner, const std::string& name, bool is_read, bool is_in_field) const {
    if (is_read || name.starts_with("MATLAB_") || name.starts_with('_')) return;
    if (version_ == 1 && is_listed((is_in_field ? field_names(2) : root_names(2)).subspan(is_in_field ? 16 : 15), name))
      say(owner[name], "is ignored: it needs teuksep_format = 2");
    else if (const std::string_view meant = likely_meant(name, field_names(version_), owner); !meant.empty())
      say(owner[name], "is ignored: the layout has '", meant, "', in the group of a field");
    else if (const std::string_view global = likely_meant(name, root_names(version_), owner); !global.empty())
      say(owner[name], "is ignored: the layout has '", global, "', at the root of the file");
    else if (is_in_field)
      say(owner[name], "is ignored: it is not part of the layout");
  }

  static bool holds_a_field(const Object& x, const std::string& name, int depth) {
    if (!as_component(name).second.empty()) return true;
    if (!x.is_group() || depth == 0) return false;
    const std::vector<std::string> members = x.members();
    return x.has("values") || std::any_of(members.begin(), members.end(),
                                          [&](const std::string& y) { return holds_a_field(x[y], y, depth - 1); });
  }

  void check_member(const Object& file, const std::string& name) const {
    if (is_listed(root_names(version_), name)) return check_written(file[name]);
    if (holds_a_field(file[name], name, 2))
      say(file[name], "is ignored: a field must lie in /fields");
    else
      check_name(file, name, false, false);
  }

  void check_written(const Object& x) const {
    if (has_unwritten_data(x))
      say(x, "has data that was never written, or whose source is missing. It reads as the fill value, usually zero");
  }

  void check_field(const Object& all, const std::string& name) const {
    const Object group = all[name];
    for (const std::string& attribute : group.attributes())
      check_name(group, attribute, is_listed(field_names(version_), attribute), true);
    for (const std::string& member : group.members()) {
      check_written(group[member]);
      for (const std::string& attribute : group[member].attributes())
        check_name(group[member], attribute, false, false);
    }
    if (group.has("conjugate")) check_conjugate(all, name, read_text(group, "conjugate"));
    if (!group.has("repeats_add") && !group.has("theta")) check_repeats(group);
  }

  void check_conjugate(const Object& all, const std::string& name, const std::string& partner) const {
    auto own = as_component(name);
    for (std::string& leg : own.second) leg = leg == "m" ? "mb" : leg == "mb" ? "m" : leg;
    std::sort(own.second.begin(), own.second.end());
    const auto other = as_component(partner);
    if (!own.second.empty() && !other.second.empty() && own != other)
      say(all[name]["conjugate"], "names ", partner, ", which is not the conjugate of ", name, " in a real tensor ",
          own.first);
    else if (all.has(partner) && all[partner].has("conjugate") && read_text(all[partner], "conjugate") != name)
      say(all[name]["conjugate"], "names ", partner, ", which names another field as its own conjugate");
  }

  void check_repeats(const Object& group) const {
    const Shape shape = Numbers<double>(group, "values", 3).shape();
    if (shape[0] > limits::file_modes) return;
    if (const auto mode = first_repeat(read_mode_list<double>(group, shape[0], version_)))
      say(group, "lists the mode l = ", mode->l, ", m = ", mode->m, ", omega = ", mode->omega,
          version_ > 1 && group.has("n") ? concatenate(", k = ", mode->k, ", n = ", mode->n) : "",
          " twice, and the two are added. If that is meant, give the group the attribute repeats_add");
  }

  const WarningHandler& handler_;
  int version_;
};

}  // namespace teuksep::detail::h5
