#include "teuksep/io.hpp"

#include "support/folder.hpp"
#include "support/pipeline.hpp"
#include "teuksep/self_force.hpp"

namespace io_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const SymmetricField t{"T"};
const Recipe recipe = random_recipe(21, {t.nn, t.nmb, t.mbmb}, {{2, {0.25, -0.125}}, {1, 0.5}}, 1);

/// The inputs and the result that tests/data/format_1 holds.
template <class Real>
struct Sample {
  Kerr<Real> kerr{1, Real(2) / 3};
  std::vector<Real> radii{Real(7) / 3, 5};
  Inputs<Real> inputs = inputs_from<Real>(recipe, {Coordinates::ingoing, Tetrad::hartle_hawking});

  Sample() {
    inputs.add(t.nn, {.l = 2, .m = 0, .omega = Real(1) / 7, .basis = Basis::spheroidal}, recipe[0].profile);
    inputs.declare_real_valued(t);
    inputs.declare_others_zero();
  }
  [[nodiscard]] Modes<Real> run(const Inputs<Real>& from) const {
    return decompose_source(master_source<-2>(t) + master_source<-2>(bar(t)), kerr, from, radii, {.l_max = 3});
  }
};

template <class Real>
void check_round_trip() {
  const Folder folder;
  const Sample<Real> sample;
  const Modes<Real> modes = sample.run(sample.inputs);
  io::write_inputs(folder / "in.h5", sample.kerr, sample.inputs, sample.radii, 2);
  io::write_modes(folder / "out.h5", modes);
  const io::InputFile<Real> file(folder / "in.h5");
  EXPECT_TRUE(file.kerr().a() == sample.kerr.a() && file.radii() == sample.radii);
  EXPECT_LT(difference(sample.run(file.read(t.components())), modes), 100 * std::numeric_limits<Real>::epsilon());
  const Modes<Real> stored = io::read_modes<Real>(folder / "out.h5");
  EXPECT_EQ(difference(stored, modes), 0);
  EXPECT_TRUE(stored.frame() == modes.frame() && stored.tail(1, 0.5) == modes.tail(1, 0.5) &&
              stored(1, 1, 1) == modes(1, 1, 1));
  EXPECT_LT(difference(io::read_modes<double>(folder / "out.h5").converted({}), modes.converted({})), 1e-14);
  EXPECT_EQ(folder.size(), 2);
}

TEST(Files, KeepEveryDigit) {
  check_round_trip<double>();
  check_round_trip<Mp50>();
}

TEST(Files, KeepASpheroidicity) {
  const Folder folder;
  Sample<double> sample;
  sample.inputs.add(t.nn, {.l = 2, .m = 1, .omega = 0.5, .basis = Basis::spheroidal, .spheroidicity = C(0, 1)},
                    recipe[0].profile);
  io::write_inputs(folder / "in.h5", sample.kerr, sample.inputs, sample.radii, 2);
  EXPECT_LT(
      difference(sample.run(io::InputFile<double>(folder / "in.h5").read(t.components())), sample.run(sample.inputs)),
      1e-14);
}

TEST(Files, HoldTheDerivativesThatAnEquationGives) {
  const Folder folder;
  const Kerr<double> kerr(1, 0.5);
  const Field<-4, 0> psi("psi");
  const std::vector<double> radii{4, 5};
  const RadialMode<double> mode = Radial<double>(kerr, -2, 2, 1, 0.25).up();
  Inputs<double> inputs;
  add_teukolsky_mode(inputs, psi, kerr, {2, 1, 0.25}, sampled([&](const auto& r) { return mode(r, {}); }, radii, 1));
  io::write_inputs(folder / "in.h5", kerr, inputs, radii, 3);
  const auto run = [&](const Inputs<double>& from) {
    return decompose_source(thorn(thorn(thorn(psi))), kerr, from, radii);
  };
  EXPECT_LT(difference(run(io::InputFile<double>(folder / "in.h5").read({psi})), run(inputs)), 1e-13);
}

TEST(Files, OfFormat1StillOpen) {
  const Sample<Mp50> sample;
  const Modes<Mp50> modes = sample.run(sample.inputs);
  EXPECT_LT(difference(sample.run(io::InputFile<Mp50>(data / "format_1" / "inputs.h5").read(t.components())), modes),
            1e-45);
  EXPECT_LT(difference(io::read_modes<Mp50>(data / "format_1" / "source.h5"), modes), 1e-45);
}

TEST(Files, CsvHoldsEveryMode) {
  const Folder folder;
  const Sample<double> sample;
  const Modes<double> modes = sample.run(sample.inputs);
  io::write_csv(folder / "out.csv", modes);
  const std::vector<Row> rows = read_table(folder / "out.csv");
  EXPECT_EQ(rows.size(), 2 * 2 * modes.frequencies().size());
  for (const Row& row : rows)
    EXPECT_EQ(C(row.real("re"), row.real("im")),
              modes.at(row.integer("l"), row.integer("m"), row.complex("omega"))[row.real("r") == 5 ? 1 : 0]);
  EXPECT_REFUSED("must exist", io::write_csv(folder / "missing" / "out.csv", modes));
}

TEST(Files, AFailedWriteKeepsTheEarlierFile) {
  const Folder folder;
  Sample<double> sample;
  io::write_inputs(folder / "in.h5", sample.kerr, sample.inputs, sample.radii);
  sample.inputs.add(t.nn, {}, [](auto r) { return 1 / (r - 5); });
  EXPECT_REFUSED("must be finite", io::write_inputs(folder / "in.h5", sample.kerr, sample.inputs, sample.radii));
  EXPECT_EQ(io::InputFile<double>(folder / "in.h5").read(t.components()).data().terms.size(), recipe.size() + 1);
  EXPECT_EQ(folder.size(), 1);
  EXPECT_REFUSED("in.h5: attribute content is 'inputs'", io::read_modes<double>(folder / "in.h5"));
}

TEST(Files, AnInterruptedRunResumes) {
  const Folder folder;
  const Sample<double> sample;
  const std::vector<double> radii = spaced(2, 9, 20);
  const Plan<double> plan(master_source<-2>(t), sample.kerr, sample.inputs);
  io::ModeWriter<double>(folder / "out.h5", radii, "one").append(plan.run(sample.inputs, radii, {0, 8}));
  EXPECT_FALSE(std::filesystem::exists(folder / "out.h5"));
  EXPECT_REFUSED("not finished", io::read_modes<double>(folder / "out.h5.partial"));
  EXPECT_REFUSED("other inputs or options", io::ModeWriter<double>(folder / "out.h5", radii, "two"));
  io::ModeWriter<double> writer(folder / "out.h5", radii, "one");
  EXPECT_EQ(writer.done(), 8);
  EXPECT_REFUSED("follow the first 8", writer.append(plan.run(sample.inputs, radii, {0, 8})));
  writer.append(plan.run(sample.inputs, radii, {8, 12}));
  EXPECT_EQ(difference(io::read_modes<double>(folder / "out.h5"), plan.run(sample.inputs, radii)), 0);
  EXPECT_EQ(folder.size(), 1);
}

TEST(Files, KeepHowGoodTheDataIs) {
  const Folder folder;
  const Kerr<double> kerr(1, 0.5);
  const std::vector<double> radii{3, 4};
  Inputs<double> inputs;
  for (int copy = 0; copy < 2; ++copy) inputs.add(t.ln, {2, 2, 0.06149354018}, [](auto r) { return 1 / r; });
  inputs.set_accuracy(1e-9);
  inputs.set_frequency_resolution(1e-8);
  io::write_inputs(folder / "in.h5", kerr, inputs, radii);
  Warnings warnings;
  const Inputs<double> stored = io::InputFile<double>(folder / "in.h5", std::ref(warnings)).read(t.components());
  EXPECT_EQ(warnings.text, "");
  const Modes<double> modes = decompose_source(t.ln * t.ln, kerr, stored, radii, {.estimate_error = true});
  EXPECT_GT(modes.relative_errors()[0], 1e-9);
  io::write_modes(folder / "out.h5", modes);
  EXPECT_EQ(io::read_modes<double>(folder / "out.h5").error(4, 0.122987085), modes.error(4, 0.122987085));
}

TEST(Files, HaveOneWriterAtATime) {
  const Folder folder;
  const std::vector<double> radii{3, 4};
  const io::ModeWriter<double> first(folder / "out.h5", radii, "one");
  EXPECT_REFUSED("being written by another run", io::ModeWriter<double>(folder / "out.h5", radii, "one"));
}

/// The inputs and the result that tests/data/format_2 holds: a lattice, slices, null infinity and a derivative.
template <class Real>
struct ChartedSample {
  Kerr<Real> kerr{1, Real(2) / 3};
  std::vector<Real> radii{2, 5, 5, 9, std::numeric_limits<Real>::infinity()};
  Inputs<Real> inputs;

  explicit ChartedSample(bool is_named) : inputs({Coordinates::ingoing, Tetrad::hartle_hawking}) {
    const RadialMap<Real> height = [](const Taylor<Real>& r) { return r / 3 + 1 / r; };
    Chart<Real> chart{
        Slicing<Real>::hyperboloidal(kerr), RadialCoordinate<Real>::inverse(2), {{"T_nn", 2}, {"T_nmb", 3}}, -2};
    if (!is_named) {
      chart.slicing = {
          {{0, Coordinates::ingoing, height, height, false}, {5, Coordinates::outgoing, nullptr, height, false}}, ""};
      chart.coordinate = {height, 0};
      radii.pop_back();
    }
    inputs.set_chart(chart);
    inputs.set_lattice({Real(1) / 7, Real(1) / 9, Real(1) / 11});
    for (const int n : {-1, 2}) {
      inputs.add(t.nn, {.l = 2, .m = 1, .k = 1, .n = n}, [](const Taylor<Real>& x) { return exp(x); });
      inputs.add(t.nmb, {.l = 3, .m = 1, .k = 1, .n = n}, [](const Taylor<Real>& x) { return 1 / (1 + x); });
    }
    inputs.declare_others_zero();
  }
  [[nodiscard]] Modes<Real> run(const Inputs<Real>& from) const {
    return decompose_source(master_source<-2>(t), kerr, from, radii,
                            {.l_max = 3, .estimate_error = true, .derivatives = 1});
  }

  void expect_in(const std::filesystem::path& input, const std::filesystem::path& result) const {
    const Modes<Real> modes = run(inputs);
    EXPECT_LT(difference(run(io::InputFile<Real>(input).read(t.components())), modes), 1e-10);
    const Modes<Real> stored = io::read_modes<Real>(result);
    EXPECT_TRUE(stored.labels() == modes.labels() && stored.radii() == radii && stored.derivative(1).has_errors());
    EXPECT_LT(difference(stored, modes), 1e-10);
    EXPECT_LT(difference(stored.derivative(1), modes.derivative(1)), 1e-10);
    if (radii.size() == 4) {
      EXPECT_LT(difference(stored.converted({}).derivative(1), modes.converted({}).derivative(1)), 1e-10);
    }
  }
};

TEST(Files, KeepLatticesChartsAndDerivatives) {
  for (const bool is_named : {true, false}) {
    const Folder folder;
    const ChartedSample<double> sample(is_named);
    io::write_inputs(folder / "in.h5", sample.kerr, sample.inputs, sample.radii, 3);
    io::write_modes(folder / "out.h5", sample.run(sample.inputs));
    sample.expect_in(folder / "in.h5", folder / "out.h5");
  }
}

TEST(Files, OfFormat2StillOpen) {
  ChartedSample<double>(true).expect_in(data / "format_2" / "named_inputs.h5", data / "format_2" / "named_source.h5");
  ChartedSample<double>(false).expect_in(data / "format_2" / "tabulated_inputs.h5",
                                         data / "format_2" / "tabulated_source.h5");
}

TEST(Files, SavedFromPythonOpen) {
  ChartedSample<double>(true).expect_in(data / "format_2" / "named_inputs.h5", data / "format_2" / "python_source.h5");
}

TEST(Files, HoldTheFieldOfAParticle) {
  const Folder folder;
  const Kerr<double> kerr(1, 0);
  const SymmetricField h{"h"};
  const std::vector<double> radii{3, 30};
  for (const Gauge gauge : {Gauge::lorenz, Gauge::outgoing}) {
    Inputs<double> inputs;
    add_particle_field(inputs, h,
                       ParticleField(Geodesic<double>(kerr, 8, 0, 1), 2, 3, {.gauge = gauge, .tolerance = 1e-6}));
    io::write_inputs(folder / "h.h5", kerr, inputs, radii, 2);
    const auto run = [&](const Inputs<double>& from) {
      return decompose_source(weyl_scalar<2>(h) + thorn(thorn(h.mm)) * h.mmb, kerr, from, radii,
                              {.l_max = 3, .warn = {}});
    };
    EXPECT_LT(difference(run(io::InputFile<double>(folder / "h.h5").read(h.components())), run(inputs)), 1e-11);
  }
}

}  // namespace io_test
