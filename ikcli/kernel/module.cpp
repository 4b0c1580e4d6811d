// The Python side of the kernel: arrays in, arrays out, threads and Ctrl-C.
#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <future>
#include <stdexcept>
#include <system_error>

#include "buffer.hpp"
#include "problem.hpp"

namespace ikcli {

void bind_cells(nb::module_& module);

namespace {

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds kSignalInterval{50};
constexpr std::size_t kRowsClaimedAtOnce = 8192;

// Those that this processor can run, the fastest last.
nb::dict engines() {
  nb::dict usable;
  const auto add = [&](const char* name, const Engine& engine) {
    usable[name] = nb::cast(&engine, nb::rv_policy::reference);
  };
  add("baseline", baseline::engine);
#ifdef IKCLI_HAS_AVX
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) add("avx2", avx2::engine);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
    add("avx512", avx512::engine);
  }
#endif
  return usable;
}

// Up to `count` threads, all on the same `work`.
template <typename Work>
std::vector<std::future<void>> start_helpers(int count, Work work) {
  std::vector<std::future<void>> helpers;
  try {
    for (int i = 1; i <= count; ++i) helpers.push_back(std::async(std::launch::async, work));
  } catch (const std::system_error&) {
    // The system allows no more threads; those that started do the work.
  }
  return helpers;
}

// Works on the calling thread and `threads - 1` more, without the GIL. Only the caller can see
// signals, so it watches for them until the others are done too.
void run(const Engine& engine, const Problem& problem, Batch& batch, int threads) {
  struct {
    std::atomic<bool> stop{false};
    Clock::time_point last_look{};
  } watch;
  {
    nb::gil_scoped_release unlocked;
    const Interrupted stopped = [&] { return watch.stop.load(); };
    const Interrupted signalled = [&] {
      if (!watch.stop && Clock::now() - watch.last_look >= kSignalInterval) {
        nb::gil_scoped_acquire locked;
        watch.stop = PyErr_CheckSignals() != 0;
        watch.last_look = Clock::now();
      }
      return watch.stop.load();
    };
    auto helpers = start_helpers(threads - 1, [&] { engine.search(problem, batch, stopped); });
    engine.search(problem, batch, signalled);
    for (auto& helper : helpers) {
      while (helper.wait_for(kSignalInterval) != std::future_status::ready) signalled();
      helper.get();
    }
  }
  if (watch.stop) throw nb::python_error();
}

void require(bool shapes_match) {
  if (!shapes_match) throw std::invalid_argument("the arrays' types or shapes do not match");
}

void solve(const Engine& engine, const Problem& problem, nb::handle targets_array,
           nb::handle starts_array, nb::tuple outcome, int threads) {
  const Buffer<const double> targets(targets_array), starts(starts_array);
  const Buffer<double> q(outcome[0]), errors(outcome[2]);
  const Buffer<bool> solved(outcome[1]);
  const Buffer<std::int64_t> effort(outcome[3]);
  const std::size_t size = solved.size(), joints = problem.fine.joints.size();
  const std::size_t goals = size * problem.fine.goals.size();
  const bool shared_start = starts.holds(joints);
  require(targets.holds(16 * goals) && (shared_start || starts.holds(size * joints)) &&
          q.holds(size * joints) && errors.holds(2 * goals) && effort.holds(2 * size));
  Batch batch{size,     targets.data(), starts.data(), shared_start ? 0 : joints,
              q.data(), solved.data(),  errors.data(), effort.data()};
  run(engine, problem, batch, threads);
}

// One pose without the cost of arrays for all but `q`. Gives the errors and the effort, or None
// where it is not solved, or is anything but a rigid 4 x 4 with a usable start.
nb::object solve_one(const Engine& engine, const Problem& problem, nb::handle pose_array,
                     nb::handle start_array, nb::handle q_array) {
  const Buffer<const double> pose(pose_array), start(start_array);
  const Buffer<double> q(q_array);
  const std::size_t joints = problem.fine.joints.size();
  require(problem.fine.goals.size() == 1 && q.holds(joints));
  if (!(pose.has_shape({4, 4}) && start.has_shape({joints}) && all_rigid(pose) && usable(start))) {
    return nb::none();
  }
  bool solved = false;
  double errors[2];
  std::int64_t effort[2];
  Batch batch{1, pose.data(), start.data(), 0, q.data(), &solved, errors, effort};
  run(engine, problem, batch, 1);
  if (!solved) return nb::none();
  return nb::make_tuple(errors[0], errors[1], effort[0], effort[1]);
}

// Fills whichever of the two is of the right size.
void forward(const Engine& engine, const Tree<double>& tree, std::size_t size, nb::handle q_array,
             nb::handle poses_array, nb::handle jacobians_array, int threads) {
  const Buffer<const double> q(q_array);
  const Buffer<double> poses(poses_array), jacobians(jacobians_array);
  const std::size_t slots = size * tree.tips.size();
  const bool posed = poses.holds(16 * slots),
             derived = jacobians.holds(6 * tree.joint_count * slots);
  require(q.holds(size * tree.joint_count) && (posed || derived));
  nb::gil_scoped_release unlocked;
  std::atomic<std::size_t> next{0};
  const auto work = [&] {
    for (std::size_t first; (first = next.fetch_add(kRowsClaimedAtOnce)) < size;) {
      const std::size_t slot = first * tree.tips.size();
      engine.forward(tree, std::min(kRowsClaimedAtOnce, size - first),
                     q.data() + first * tree.joint_count,
                     posed ? poses.data() + 16 * slot : nullptr,
                     derived ? jacobians.data() + 6 * tree.joint_count * slot : nullptr);
    }
  };
  auto helpers = start_helpers(threads - 1, work);
  work();
  for (auto& helper : helpers) helper.get();
}

template <typename T>
void bind_precision(nb::module_ module) {
  using std::array, std::vector;
  using Triple = array<T, 3>;
  nb::class_<Body<T>>(module, "Body")
      .def(nb::init<int, int, bool, bool, T, T, Triple, T, T, T, T, T, T>());
  nb::class_<Tip<T>>(module, "Tip").def(nb::init<int, Triple, array<Triple, 3>>());
  nb::class_<Tree<T>>(module, "Tree").def(nb::init<int, vector<Body<T>>, vector<Tip<T>>>());
  nb::class_<Joint<T>>(module, "Joint").def(nb::init<T, T, T, T, T, T, int, int>());
  nb::class_<Goal<T>>(module, "Goal").def(nb::init<array<T, 6>, bool, Triple>());
  nb::class_<Pass<T>>(module, "Pass")
      .def(nb::init<Tree<T>, vector<Joint<T>>, vector<Goal<T>>, T, T, T, T, T, T>());
}

}  // namespace
}  // namespace ikcli

NB_MODULE(_ikcli_kernel, module) {
  using namespace ikcli;
  using std::array, std::vector;
  nb::set_leak_warnings(false);  // cached solvers live until the process ends
  bind_precision<float>(module.def_submodule("single"));
  bind_precision<double>(module.def_submodule("double"));
  nb::class_<Pace>(module, "Pace").def(nb::init<double, double, double>());
  nb::class_<Reach>(module, "Reach")
      .def(nb::init<int, array<double, 3>, array<double, 3>, double, double>());
  nb::class_<Problem>(module, "Problem")
      .def(nb::init<Pass<float>, Pass<double>, double, double, int, vector<Pace>, vector<double>,
                    Pace, vector<Reach>, std::size_t, std::size_t, double>());
  nb::class_<Engine>(module, "Engine")
      .def("solve", &solve)
      .def("solve_one", &solve_one, nb::arg(), nb::arg().none(), nb::arg(), nb::arg())
      .def("forward", &forward);
  bind_cells(module);
  module.def("engines", &engines);
  module.def("all_rigid", [](nb::handle poses) { return all_rigid(Buffer<const double>(poses)); });
}
