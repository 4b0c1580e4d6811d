// The Python side of the kernel: arrays in, arrays out, threads and Ctrl-C.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <cmath>
#include <future>
#include <stdexcept>
#include <system_error>

#include "problem.hpp"

namespace nb = nanobind;

namespace ikcli {
namespace {

template <typename T, nb::ssize_t... Shape>
using Array = nb::ndarray<T, nb::shape<Shape...>, nb::c_contig, nb::device::cpu>;

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds kSignalInterval{50};

bool has_avx2() {
#ifdef IKCLI_HAS_AVX2
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
  return false;
#endif
}

Worker* choose_worker([[maybe_unused]] bool use_avx2) {
#ifdef IKCLI_HAS_AVX2
  if (use_avx2 && has_avx2()) return avx2::search;
#endif
  return baseline::search;
}

// Works on the calling thread and `threads - 1` more, without the GIL. Only the caller can see
// signals, so it watches for them until the others are done too.
void run(Worker* worker, const Problem& problem, Batch& batch, int threads) {
  std::atomic<bool> stop{false};
  {
    nb::gil_scoped_release unlocked;
    auto last_look = Clock::now();
    const Interrupted stopped = [&] { return stop.load(); };
    const Interrupted signalled = [&] {
      if (!stop && Clock::now() - last_look >= kSignalInterval) {
        nb::gil_scoped_acquire locked;
        stop = PyErr_CheckSignals() != 0;
        last_look = Clock::now();
      }
      return stop.load();
    };
    std::vector<std::future<void>> helpers;
    try {
      while (static_cast<int>(helpers.size()) + 1 < threads) {
        helpers.push_back(std::async(std::launch::async, [&] { worker(problem, batch, stopped); }));
      }
    } catch (const std::system_error&) {
      // The system allows no more threads; those that started do the work.
    }
    worker(problem, batch, signalled);
    for (auto& helper : helpers) {
      while (helper.wait_for(kSignalInterval) != std::future_status::ready) signalled();
      helper.get();
    }
  }
  if (stop) throw nb::python_error();
}

void solve(const Problem& problem, Array<const double, -1, 4, 4> targets,
           Array<const double, -1, -1> starts, Array<double, -1, -1> q, Array<bool, -1> solved,
           Array<double, -1, 2> errors, Array<std::int64_t, -1, 2> effort, int threads,
           bool use_avx2) {
  const std::size_t size = targets.shape(0), count = problem.joints.size();
  const bool shared_start = starts.shape(0) == 1;
  if ((!shared_start && starts.shape(0) != size) || starts.shape(1) != count ||
      q.shape(0) != size || q.shape(1) != count || solved.shape(0) != size ||
      errors.shape(0) != size || effort.shape(0) != size) {
    throw std::invalid_argument("the arrays' shapes do not match");
  }
  Batch batch{size,     targets.data(), starts.data(), shared_start ? 0 : count,
              q.data(), solved.data(),  errors.data(), effort.data()};
  run(choose_worker(use_avx2), problem, batch, threads);
}

// Whether every pose is a rigid transform to within `tolerance`, and within `reach` of the
// origin. In NumPy this check would cost a good part of the solve.
bool all_rigid(Array<const double, -1, 4, 4> poses, double tolerance, double reach) {
  const auto view = poses.view();
  for (std::size_t n = 0; n < view.shape(0); ++n) {
    const auto m = [&](int row, int column) { return view(n, row, column); };
    double defect = std::abs(m(3, 3) - 1), distance = 0;
    double xx = 0, xy = 0, yy = 0;
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3, k = (i + 2) % 3;
      defect += std::abs(m(j, 0) * m(k, 1) - m(k, 0) * m(j, 1) - m(i, 2)) + std::abs(m(3, i));
      distance += std::abs(m(i, 3));
      xx += m(i, 0) * m(i, 0);
      xy += m(i, 0) * m(i, 1);
      yy += m(i, 1) * m(i, 1);
    }
    defect += std::abs(xx - 1) + std::abs(xy) + std::abs(yy - 1);
    if (!(defect <= tolerance && distance <= reach)) return false;
  }
  return true;
}

}  // namespace
}  // namespace ikcli

NB_MODULE(_ikcli_kernel, module) {
  using namespace ikcli;
  using std::array, std::vector;
  nb::set_leak_warnings(false);  // cached solvers live until the process ends
  nb::class_<Body>(module, "Body")
      .def(nb::init<int, array<double, 3>, double, double, double, double, double, double>());
  nb::class_<Chain>(module, "Chain")
      .def(nb::init<double, vector<Body>, array<double, 3>, array<double, 9>>());
  nb::class_<Joint>(module, "Joint").def(nb::init<double, double, double, bool>());
  nb::class_<Pace>(module, "Pace").def(nb::init<double, double, double>());
  nb::class_<Search>(module, "Search")
      .def(nb::init<array<double, 6>, double, double, double, double, double, double, int,
                    vector<Pace>, vector<double>, Pace>());
  nb::class_<Problem>(module, "Problem").def(nb::init<Chain, vector<Joint>, Search>());
  module.def("solve", &solve);
  module.def("all_rigid", &all_rigid);
  module.def("has_avx2", &has_avx2);
}
