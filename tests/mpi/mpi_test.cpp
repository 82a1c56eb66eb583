// Started by mpiexec with 1, 2 and 3 ranks, and once with the argument "single".
#include "teuksep/mpi.hpp"

#include "support/pipeline.hpp"

namespace mpi_test {

using namespace teuksep;
using namespace teuksep::ghp;
using namespace support;

const Field<0, 0> f{"f"};

template <class Real>
void check_identical(int count) {
  const std::vector<double> grid = spaced(1.5, 30, count);
  const std::vector<Real> radii(grid.begin(), grid.end());
  const Inputs<Real> inputs = inputs_from<Real>(random_recipe(31, {f}, {{1, 0.25}, {-2, 0.5}}, 1));
  const Plan<Real> plan(thorn_p(f * edth(f)), {1, 0.9}, inputs, {.l_max = 4, .estimate_error = true});
  const Modes<Real> shared = mpi::run(plan, inputs, radii);
  const Modes<Real> alone = plan.run(inputs, radii);
  EXPECT_EQ(difference(shared, alone), 0);
  EXPECT_TRUE(shared.radii() == radii && shared.tail(2, 0.5) == alone.tail(2, 0.5));
  EXPECT_EQ(shared.error(2, 0.5), alone.error(2, 0.5));
}

TEST(Mpi, RanksChangeNoBit) {
  check_identical<double>(61);
  check_identical<double>(3);
  check_identical<Mp50>(10);
}

TEST(Mpi, RanksChangeNoBitOnALatticeAndAChart) {
  std::vector<double> radii = spaced(2, 30, 21);
  radii.push_back(std::numeric_limits<double>::infinity());
  Inputs<double> inputs;
  inputs.set_lattice({0.07, 0.06, 0.04});
  inputs.set_chart({Slicing<double>::v_t_u(4, 17), RadialCoordinate<double>::inverse(), {{"f", 1}}, 2});
  Random random(1);
  for (int m = -2; m <= 2; ++m)
    for (int n = -20; n <= 20; ++n) inputs.add(f, {.l = 2, .m = m, .n = n}, Profile{random.complex(), 0, 0.5});
  const Plan<double> plan(thorn_p(f * f), {1, 0.9}, inputs, {.l_max = 2, .warn = {}, .derivatives = 1});
  const Modes<double> shared = mpi::run(plan, inputs, radii);
  const Modes<double> alone = plan.run(inputs, radii);
  EXPECT_EQ(difference(shared, alone), 0);
  EXPECT_EQ(difference(shared.derivative(1), alone.derivative(1)), 0);
}

TEST(Mpi, ThreadsNeedTheirLevel) {
  int level = 0;
  int rank = 0;
  MPI_Query_thread(&level);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  Warnings warnings;
  const Inputs<double> inputs = inputs_from(random_recipe(32, {f}, {{1, 0.25}}));
  mpi::run(Plan<double>(f, {1, 0.9}, inputs, {.warn = std::ref(warnings)}), inputs, spaced(2, 30, 9));
  EXPECT_EQ(bool(warnings.once("MPI_THREAD_FUNNELED")),
            detail::has_threads() && level == MPI_THREAD_SINGLE && rank == 0);
}

TEST(Mpi, AnErrorOnOneRankReachesAll) {
  Inputs<double> inputs;
  inputs.add(f, {}, [](auto r) { return 1 / (r - 30); });
  EXPECT_REFUSED("of f at r = 30", mpi::run(Plan<double>(f, {1, 0.9}, inputs), inputs, spaced(2, 30, 57)));
}

}  // namespace mpi_test

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, argc > 1 && argv[1] == std::string("single") ? MPI_THREAD_SINGLE : MPI_THREAD_FUNNELED,
                  &provided);
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
}
