// A libFuzzer target for every text parser. The first byte picks one. The command is in docs/architecture.md.
#include "lorenz_source/lorenz_data.hpp"
#include "run_case/case.hpp"

namespace {

void parse(int parser, const std::string& text) {
  if (parser == 0) static_cast<void>(example::Case<double>(text, "case"));
  if (parser == 1) static_cast<void>(example::LorenzData(text, "table"));
  if (parser == 2) static_cast<void>(teuksep::from_decimal<double>(text));
  if (parser == 3) static_cast<void>(teuksep::from_decimal<boost::multiprecision::cpp_bin_float_50>(text));
  if (parser == 4) {
    const example::Arguments arguments({"", 1, {{"--x", "1", ""}, {"--n", "1", ""}, {"--s", "no", ""}}},
                                       example::cells_of(text, ' '));
    static_cast<void>(arguments.reals("--x"));
    static_cast<void>(arguments.integer("--n", 0, 9));
  }
  if (parser == 5) {
    const teuksep::ghp::SymmetricField h("h");
    const std::size_t half = text.size() / 2;
    static_cast<void>((h(text.substr(0, half)) * h(text.substr(half))).scalar());
  }
  if (parser == 6)
    for (const int notation : {0, 1, 2})
      to_string(teuksep::ghp::Field<0, 0>(text), static_cast<teuksep::Notation>(notation));
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    if (size > 0) parse(data[0] % 8, {data + 1, data + size});
  } catch (const std::invalid_argument&) {
    return 0;  // a refusal is an answer; anything else is a finding
  }
  return 0;
}
