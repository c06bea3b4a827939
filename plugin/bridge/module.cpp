// regamut.node._transport: the worker's end of the channel, with tiles as NumPy views of the shared memory.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <array>

#include "transport/channel.h"

namespace py = pybind11;

namespace regamut {
namespace {

// As Python reads file names: bytes that are not UTF-8 survive the round trip.
py::object to_python(const Value& value) {
    if (const auto* number = std::get_if<double>(&value)) return py::float_(*number);
    return py::bytes(std::get<std::string>(value)).attr("decode")("utf-8", "surrogateescape");
}

Value from_python(const py::handle& value) {
    if (!py::isinstance<py::str>(value)) return value.cast<double>();
    return value.attr("encode")("utf-8", "surrogateescape").cast<std::string>();
}

py::array view_of(const Tile& tile, const std::shared_ptr<os::SharedMemory>& memory) {
    static constexpr std::array types{"uint8", "uint16", "float16", "float32"};
    const PixelFormat& format = tile.format;
    // The view owns a share of the mapping, so it stays valid after the shell has sent a larger one.
    return {py::dtype(types.at(static_cast<std::size_t>(format.depth))),
            std::array<std::size_t, 3>{tile.height, tile.width, format.channels},
            std::array<std::size_t, 3>{tile.row_bytes, format.bytes(), format.sample_bytes()},
            memory->data() + tile.offset, py::cast(memory)};
}

bool wait_for_message(const Channel& channel, double seconds) {
    const py::gil_scoped_release unlocked;
    return channel.wait(os::Seconds(seconds));
}

py::tuple receive_message(Channel& channel) {
    const Message message = channel.receive();
    py::dict fields;
    py::list tiles;
    for (const auto& [name, value] : message.fields) fields[to_python(name)] = to_python(value);
    for (const Tile& tile : message.tiles) tiles.append(view_of(tile, channel.memory()));
    return py::make_tuple(fields, tiles);
}

void send_fields(Channel& channel, const py::dict& fields) {
    Message message;
    for (const auto& [name, value] : fields) message.fields[name.cast<std::string>()] = from_python(value);
    channel.send(message);
}

std::pair<Channel, os::Descriptor> open_channel() {
    auto [ours, theirs] = os::socket_pair();
    return {Channel(std::move(ours)), std::move(theirs)};
}

}  // namespace
}  // namespace regamut

PYBIND11_MODULE(_transport, module) {
    using namespace regamut;
    module.attr("PROTOCOL_VERSION") = protocol_version;
    module.attr("LARGEST_SIDE") = largest_side;
    py::register_exception<os::Disconnected>(module, "Disconnected");
    py::register_exception<ProtocolError>(module, "ProtocolError");
    const py::class_<os::SharedMemory, std::shared_ptr<os::SharedMemory>> memory(module, "SharedMemory");
    py::class_<os::Descriptor>(module, "Descriptor")
        .def_property_readonly("number", &os::Descriptor::number)
        .def("close", [](os::Descriptor& descriptor) { descriptor = os::Descriptor(); });
    py::class_<Channel>(module, "Channel")
        .def(py::init([](int descriptor) { return Channel(os::Descriptor(descriptor).private_copy()); }))
        .def("wait", &wait_for_message)
        .def("receive", &receive_message)
        .def("send", &send_fields)
        .def("close", [](Channel& channel) { channel = Channel(os::Descriptor()); });
    module.def("open_channel", &open_channel);
    module.def("basic_environment", &os::basic_environment);
    module.def("inherited_socket", &os::inherited_socket);
    module.def("settle_as_child", &os::settle_as_child);
}
