#include "cenote/core/error.hpp"
#include "cenote/tools/cli/command_line.hpp"
#include "cenote/tools/python/bindings.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace cenote::python;
  module.attr("__version__") = CENOTE_VERSION;
  py::register_local_exception<cenote::InputError>(module, "InputError", PyExc_ValueError);
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const std::system_error& error) {
      PyErr_SetObject(PyExc_OSError, py::make_tuple(error.code().value(), error.what()).ptr());
    }
  });
  bind_maps(module);
  bind_readings(module);
  bind_robots(module);
  module.def("main", cenote::run_command_line, "arguments"_a,
             py::call_guard<py::gil_scoped_release>());
}
