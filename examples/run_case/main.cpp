// Prints the modes of the master source that a case file states.
#include "case.hpp"

int main(int argc, char** argv) {
  const example::Usage usage{
      "run_case FILE.case [flags]\nPrints the spherical and spheroidal modes of the case's source as CSV.",
      1,
      {example::precision_flag, {"--fourier", "", "take the paper's route, with the Fourier series to this order"}}};
  return example::run(argc, argv, usage, [](const example::Arguments& arguments) {
    std::optional<teuksep::Fourier> fourier;
    if (arguments.has("--fourier")) fourier = {.order = arguments.integer("--fourier")};
    const std::string& name = arguments.file(0);
    example::with_precision(arguments, [&]<class Real>() {
      print_case(std::cout, example::Case<Real>(example::read_file(name), name), fourier);
    });
  });
}
