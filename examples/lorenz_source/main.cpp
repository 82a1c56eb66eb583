// The second-order source of a real first-order metric perturbation, from the modes that its table has.
#include <teuksep/io/csv.hpp>

#include "lorenz_data.hpp"

int main(int argc, char** argv) {
  const example::Usage usage{
      "lorenz_source TABLE.csv [flags]\nPrints the spheroidal modes with m >= 0 of the spin -2 second-order source as "
      "CSV.",
      1,
      {{"--a", "0.6", "the a of the data", "--spin"},
       {"--orbit", "10", "the radius of its orbit"},
       {"--l-max", "4", "the last l of the result"}}};
  return example::run(argc, argv, usage, [](const example::Arguments& arguments) {
    const example::LorenzData data(example::read_file(arguments.file(0)), arguments.file(0));
    const teuksep::Kerr<double> kerr(1, arguments.real("--a"));
    const teuksep::ghp::SymmetricField h("h");
    teuksep::io::write_csv(std::cout, decompose_source(teuksep::ghp::second_order_source<-2>(h), kerr,
                                                       data.inputs(h, kerr, arguments.real("--orbit")), data.radii(),
                                                       {.l_max = arguments.integer("--l-max"),
                                                        .only = [](int m, std::complex<double>) { return m >= 0; }}));
  });
}
