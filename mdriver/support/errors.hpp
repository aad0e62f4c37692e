#pragma once

#include "mdriver/support/format.hpp"

#include <cerrno>
#include <stdexcept>
#include <string_view>
#include <system_error>

namespace mdriver {

/// A bad flag, trace or setting: exit code 2.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;

    InputError(std::string_view file, std::size_t line, std::string_view cause)
        : std::runtime_error(formatted("{}:{}: {}", file, line, cause)) {}
};

/// The driver or the machine failed: exit code 3, and never counted against an allocator.
class MachineError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The allocator does something that the emulator cannot carry. That is no fault of the allocator's.
class InstrumentError : public MachineError {
public:
    using MachineError::MachineError;
};

/// `what`, followed by the system's reason.
inline std::string with_reason(std::string_view what, int error = errno) {
    return formatted("{}: {}", what, std::generic_category().message(error));
}

} // namespace mdriver
