#include <teuksep/harmonics.hpp>
#include <teuksep/version.hpp>

static_assert(teuksep::version::major > 0 || teuksep::version::minor >= 1);

int main() try {
  return std::abs(teuksep::wigner_3j<double>(1, 1, 0, 0, 0, 0) + 1 / std::sqrt(3)) < 1e-15 ? 0 : 1;
} catch (const std::exception&) {
  return 1;
}
