#pragma once

#include "mdriver/detect/lab_driver.hpp"

namespace mdriver {

/// What `--edition` takes to accept the formula that is read from the folder's driver.
inline constexpr std::string_view driver_edition = "driver";

/// The course of a lab folder: the edition or preset that is `named`, else the one that scores as its driver
/// does, with the folder's constants. Where none does, its `doubt` says so. Throws InputError.
Course recognise_course(const LabDriver& driver, const CSource& allocator, const std::string& named);

/// Throws InputError if the course has a doubt, since `what` must not rest on a guess.
void require_settled(const Course& course, std::string_view what);

} // namespace mdriver
