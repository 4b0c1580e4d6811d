// Numbers in CSV text. In Python, reading or spelling them takes several times as long as solving
// for them.
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

#include "buffer.hpp"

namespace ikcli {

// Where the standard library cannot convert floats, Python does this work.
#ifdef __cpp_lib_to_chars
namespace {

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

// For text without quotes. Calls `visit(column, cell)` for each cell in turn, until it returns
// false.
template <typename Visit>
bool each_cell(std::string_view text, char separator, Visit visit) {
  while (!text.empty()) {
    std::string_view line = take_line(text);
    for (std::size_t column = 0;; ++column) {
      const std::size_t end = line.find(separator);
      if (!visit(column, line.substr(0, end))) return false;
      if (end == line.npos) break;
      line.remove_prefix(end + 1);
    }
  }
  return true;
}

// NaN for anything but a plain decimal number, which leaves that cell to Python.
double plain_number(std::string_view cell) {
  cell.remove_prefix(std::min(cell.find_first_not_of(' '), cell.size()));
  double value;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  return error == std::errc{} && end == cell.data() + cell.size() ? value : NAN;
}

// Fills `values`, if the text has just as many cells, and `width` on each line.
bool numbers_of(std::string_view text, char separator, std::size_t width, nb::handle values_array) {
  const Buffer<double> values(values_array);
  nb::gil_scoped_release unlocked;
  std::size_t filled = 0, expected = 0;
  const auto fill = [&](std::size_t column, std::string_view cell) {
    if (filled == values.size() || column != expected) return false;
    values.data()[filled++] = plain_number(cell);
    expected = column + 1 == width ? 0 : column + 1;
    return true;
  };
  return each_cell(text, separator, fill) && filled == values.size();
}

nb::list column_of(std::string_view text, char separator, std::size_t wanted) {
  nb::list cells;
  each_cell(text, separator, [&](std::size_t column, std::string_view cell) {
    if (column == wanted) cells.append(nb::str(cell.data(), cell.size()));
    return true;
  });
  return cells;
}

void spell(double value, std::string& text) {
  char cell[32];
  if (std::abs(value) < 1e15 && value == std::int64_t(value)) {
    text.append(cell, std::to_chars(cell, std::end(cell), std::int64_t(value)).ptr);
  } else if (!std::isnan(value)) {
    text.append(cell, std::to_chars(cell, std::end(cell), value).ptr);
  }
}

// Each row of `values` between its line of `heads` and of `tails`. NaN is an empty cell.
std::string lines_of(std::string_view heads, nb::handle values_array, std::size_t width,
                     std::string_view tails) {
  const Buffer<const double> values(values_array);
  nb::gil_scoped_release unlocked;
  std::string text;
  text.reserve(heads.size() + tails.size() + 25 * values.size());
  for (std::size_t first = 0; width && first + width <= values.size(); first += width) {
    text.append(take_line(heads));
    for (std::size_t column = 0; column < width; ++column) {
      if (column) text.push_back(',');
      spell(values.data()[first + column], text);
    }
    text.append(take_line(tails)).push_back('\n');
  }
  return text;
}

}  // namespace

void bind_cells(nb::module_& module) {
  module.def("numbers_of", &numbers_of).def("column_of", &column_of).def("lines_of", &lines_of);
}
#else
void bind_cells(nb::module_&) {}
#endif

}  // namespace ikcli
