// The files that `separate` writes: what must hold of them before the work starts, and how a run is taken up again.
#pragma once

#include <teuksep/io.hpp>

#include "../common/arguments.hpp"

namespace example {

inline void check_outputs(const Arguments& arguments) {
  std::vector<std::filesystem::path> outputs{arguments.file(1)};
  if (arguments.has("--csv")) outputs.emplace_back(arguments.text("--csv"));
  for (std::filesystem::path& output : outputs) {
    if (std::error_code missing; std::filesystem::equivalent(arguments.file(0), output, missing))
      throw std::invalid_argument(output.string() + " must not be the input file");
    output = teuksep::io::checked_output_path(output);
  }
  if (outputs.size() == 2 && outputs[0] == outputs[1])
    throw std::invalid_argument("--csv must not name the output file");
}

/// A partial result is taken up only by a run with the same data and flags. Files know those by their first names.
template <teuksep::RealNumber Real>
teuksep::io::ModeWriter<Real> open_output(const Arguments& arguments, const teuksep::io::InputFile<Real>& input) {
  const auto flags = [&](std::initializer_list<const char*> names) {
    std::ostringstream text;
    for (const char* flag : names) text << ' ' << flag << '=' << arguments.text(arguments.present_name(flag));
    return text.str();
  };
  const std::string modes =
      flags({"--source", "--spin", "--l-max", "--m-min", "--m-max", "--basis", "--order", "--chebyshev", "--real"});
  try {
    return {arguments.file(1), input.radii(),
            input.fingerprint() + modes +
                flags({"--accuracy", "--frequency-tolerance", "--tolerance", "--no-estimate", "--k-min", "--k-max",
                       "--n-min", "--n-max", "--derivatives", "--slow-time"})};
  } catch (const teuksep::io::FileError& error) {
    if (std::string_view(error.what()).find("other inputs or options") == std::string_view::npos) throw;
  }
  // Version 0.1 knew an input by its size and time alone.
  const auto time =
      static_cast<long long>(std::filesystem::last_write_time(arguments.file(0)).time_since_epoch().count());
  teuksep::io::ModeWriter<Real> writer(
      arguments.file(1), input.radii(),
      std::to_string(std::filesystem::file_size(arguments.file(0))) + ' ' + std::to_string(time) + modes);
  teuksep::print_warning(
      "the partial result is from version 0.1, which stored no fingerprint of its input and no error estimate. If the "
      "input has changed, start again");
  return writer;
}

}  // namespace example
